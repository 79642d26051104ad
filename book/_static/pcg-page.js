// What a keyboard, a screen reader or a phone needs, and Markdown and the theme do not give.
document.addEventListener("DOMContentLoaded", () => {
  for (const arrow of document.querySelectorAll(".bd-docs-nav summary")) {
    arrow.ariaLabel = `Pages under ${arrow.closest("li").querySelector("a").textContent.trim()}`;
  }

  // On a phone each list of contents is a drawer, which would stay over the place that a link leads to.
  for (const drawer of document.querySelectorAll("dialog[id$='-sidebar-modal']")) {
    drawer.addEventListener("click", ({ target }) => target.closest("a[href]") && drawer.close());
  }

  // A table's empty corner is no heading, or a screen reader would announce it as one.
  for (const heading of document.querySelectorAll("article th")) {
    if (heading.textContent.trim() || heading.querySelector("img")) continue;
    heading.replaceWith(Object.assign(document.createElement("td"), { colSpan: heading.colSpan }));
  }

  // What is wider than the screen says so, and takes the keyboard.
  const watcher = new ResizeObserver((changes) =>
    requestAnimationFrame(() => {
      for (const { target: box } of changes) {
        if (box.classList.toggle("pcg-slides", box.scrollWidth > box.clientWidth + 2)) box.tabIndex = 0;
        else box.removeAttribute("tabindex");
      }
    }),
  );
  const boxes = document.querySelectorAll(".pcg-table, .pst-scrollable-table-container, div.math");
  boxes.forEach((box) => watcher.observe(box));
});
