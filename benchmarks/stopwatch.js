// Times an edit inside the browser: from Enter to the frame that shows each change.
(() => {
  const figures = () =>
    [...document.querySelectorAll('.st-key-headline :is(dd, [data-testid="stMetricValue"])')]
      .map((figure) => figure.textContent)
      .join();
  const watch = (window.stopwatch = { first: null, start: null, headline: null, charts: {}, busy: 0 });
  let shown = "";

  // A task posted from an animation frame runs once that frame has been drawn.
  const oncePainted = (note) => {
    watch.busy += 1;
    requestAnimationFrame(() => {
      const channel = new MessageChannel();
      channel.port1.onmessage = () => {
        note((watch.last = performance.now()));
        watch.busy -= 1;
      };
      channel.port2.postMessage(null);
    });
  };

  addEventListener(
    "keydown",
    (event) => {
      if (event.key === "Enter") Object.assign(watch, { start: event.timeStamp, headline: null, charts: {} });
    },
    true,
  );

  new MutationObserver((changes) => {
    const now = figures();
    if (now && now !== shown) {
      shown = now;
      oncePainted((time) => {
        watch.first ??= performance.timeOrigin + time;
        watch.headline = time - watch.start;
      });
    }
    if (watch.start === null) return;
    const plots = [...document.querySelectorAll(".js-plotly-plot")];
    plots.forEach((plot, place) => {
      if (changes.some((change) => plot.contains(change.target)))
        oncePainted((time) => (watch.charts[place] = time - watch.start));
    });
  }).observe(document, { subtree: true, childList: true, characterData: true, attributeFilter: ["d"] });
})();
