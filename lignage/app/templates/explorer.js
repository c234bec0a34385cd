// Shows HTML that the templates made, and keeps its links and forms inside the running app.
export default function ({ data, parentElement, setTriggerValue }) {
  let root = parentElement.querySelector(":scope > .paper");
  if (!root) {
    root = parentElement.appendChild(document.createElement("div"));
    root.className = "paper";
  }
  if (root.shown !== data.html) root.innerHTML = root.shown = data.html;

  root.onclick = (event) => {
    event.target.closest(".scan")?.classList.toggle("zoomed");
    const link = event.target.closest("a[href^='?']");
    if (!link || event.ctrlKey || event.metaKey || event.shiftKey) return;
    event.preventDefault();
    // Streamlit takes this for the browser's own Back or Forward, and shows the new address.
    history.pushState(null, "", link.getAttribute("href"));
    dispatchEvent(new PopStateEvent("popstate"));
    document.querySelector("[data-testid=stMain]")?.scrollTo(0, 0);
  };

  root.onsubmit = (event) => {
    event.preventDefault();
    setTriggerValue("form", Object.fromEntries(new FormData(event.target, event.submitter)));
    event.target.closest("details")?.removeAttribute("open");
  };

  root.onkeydown = (event) => {
    if (event.key === "Escape") event.target.closest("details")?.removeAttribute("open");
  };

  for (const editor of root.querySelectorAll("details.edit")) {
    editor.ontoggle = () => editor.open && editor.querySelector("[aria-label]").focus();
  }

  root.onmouseover = (event) => {
    const line = event.target.closest("[data-line]")?.dataset.line;
    for (const part of root.querySelectorAll("[data-line]")) {
      part.classList.toggle("lit", part.dataset.line === line);
    }
  };
}
