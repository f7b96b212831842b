// Shows the memo in a frame that runs no script, and prints that frame alone.

export default function ({ parentElement, data }) {
  let frame = parentElement.querySelector("iframe");
  if (!frame) {
    frame = Object.assign(document.createElement("iframe"), { className: "memo", sandbox: "allow-same-origin allow-modals allow-popups allow-popups-to-escape-sandbox" });
    parentElement.append(frame);
  }
  frame.title = data.title;
  if (frame.srcdoc !== data.memo) frame.srcdoc = data.memo;
  const print = ({ target }) => target.closest(".st-key-print_memo button") && frame.contentWindow.print();
  addEventListener("click", print);
  return () => removeEventListener("click", print);
}
