// What spoils a projected page: a part beyond the screen, a word broken in two, or type too small to read.
() => {
  const box = (each) => each.getBoundingClientRect();
  const parts = document.querySelectorAll(".st-key-title, .headline, .st-key-drag, .st-key-section, .figures table");
  const outside = [...parts].filter((each) => box(each).bottom > innerHeight + 1 || box(each).right > innerWidth + 1);
  const broken = [], words = document.createTreeWalker(document.querySelector(".st-key-projected"), NodeFilter.SHOW_TEXT);
  while (words.nextNode()) {
    if (words.currentNode.parentElement.closest("svg, .katex, style")) continue;
    for (const word of words.currentNode.data.matchAll(/\p{L}{2,}/gu)) {
      const range = new Range();
      range.setStart(words.currentNode, word.index);
      range.setEnd(words.currentNode, word.index + word[0].length);
      if (new Set([...range.getClientRects()].map((line) => Math.round(line.top))).size > 1) broken.push(word[0]);
    }
  }
  const zoom = document.querySelector(".st-key-section").currentCSSZoom;
  return [...outside.map((each) => each.className), ...broken, ...(zoom < 0.6 ? [`zoom ${zoom}`] : [])];
}
