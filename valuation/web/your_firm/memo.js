// Shows the memo in a frame that runs no script, and prints that frame alone.

const ALLOWED = "allow-same-origin allow-modals allow-popups allow-popups-to-escape-sandbox";

export default function ({ parentElement, data }) {
  let frame = parentElement.querySelector("iframe");
  if (!frame) {
    frame = Object.assign(document.createElement("iframe"), { className: "memo", sandbox: ALLOWED });
    parentElement.append(frame);
  }
  frame.title = data.title;
  if (frame.srcdoc !== data.memo) frame.srcdoc = data.memo;
  frame.closest('[role="dialog"]').onclick = ({ target }) => {
    if (target.closest(".st-key-print_memo button")) frame.contentWindow.print();
  };
}
