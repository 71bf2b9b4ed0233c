"use strict";

const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const byId = (id) => document.getElementById(id);

function setUpTheme() {
  const root = document.documentElement;
  // A browser may refuse storage to a page that it reads from a file.
  const stored = (use) => { try { return use(localStorage); } catch { return null; } };
  const chosen = stored((storage) => storage.getItem("rekindle-theme"));
  if (chosen) root.dataset.theme = chosen;
  byId("theme").addEventListener("click", () => {
    const system = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
    root.dataset.theme = (root.dataset.theme ?? system) === "dark" ? "light" : "dark";
    stored((storage) => storage.setItem("rekindle-theme", root.dataset.theme));
  });
}

function setUpFilter() {
  byId("filter")?.addEventListener("input", ({ target }) => {
    const wanted = target.value.toLowerCase();
    for (const row of all("#programs tbody tr")) row.hidden = !row.textContent.toLowerCase().includes(wanted);
  });
}

function setUpGraph(graph) {
  const trace = (node) => {
    all(".joined", graph).forEach((part) => part.classList.remove("joined"));
    graph.classList.toggle("tracing", Boolean(node));
    node?.classList.add("joined");
    for (const edge of node ? all(`[data-ends~="${node.id}"]`, graph) : []) {
      for (const part of [edge, ...edge.dataset.ends.split(" ").map(byId)]) part.classList.add("joined");
    }
  };
  // Listeners for focus on the picture itself would make it a stop for Tab.
  const frame = graph.parentElement;
  for (const kind of ["mouseover", "focusin"]) frame.addEventListener(kind, ({ target }) => trace(target.closest(".node")));
  for (const kind of ["mouseleave", "focusout"]) frame.addEventListener(kind, () => trace(null));
}

function setUpPanes(panes) {
  const counterparts = new Map();
  const join = (from, to) => counterparts.set(from, [...(counterparts.get(from) ?? []), to]);
  for (const line of all("[data-to]")) {
    for (const other of line.dataset.to.split(" ").map(byId)) {
      join(line, other);
      join(other, line);
    }
  }
  const current = new Map();

  function choose(line) {
    const pane = line.closest(".pane");
    all(".marked").forEach((old) => old.classList.remove("marked"));
    all("[aria-selected]").forEach((old) => old.removeAttribute("aria-selected"));
    line.setAttribute("aria-selected", "true");
    pane.setAttribute("aria-activedescendant", line.id);
    current.set(pane, line);
    const lowest = line.offsetTop + line.offsetHeight - pane.clientHeight;
    pane.scrollTop = Math.max(lowest, Math.min(pane.scrollTop, line.offsetTop - 2 * line.offsetHeight));
    const others = counterparts.get(line) ?? [];
    others.forEach((other) => other.classList.add("marked"));
    if (others.length === 0) return;
    const across = others[0].closest(".pane");
    current.set(across, others[0]);
    across.scrollTop = others[0].offsetTop - (line.offsetTop - pane.scrollTop);
  }

  for (const pane of panes) {
    const lines = all("[role=option]", pane);
    pane.addEventListener("click", ({ target }) => target.matches("[role=option]") && choose(target));
    pane.addEventListener("keydown", (event) => {
      if (event.altKey || event.ctrlKey || event.metaKey) return;
      const page = Math.floor(pane.clientHeight / lines[0].offsetHeight) - 2;
      const step = { ArrowDown: 1, ArrowUp: -1, PageDown: page, PageUp: -page, End: Infinity, Home: -Infinity }[event.key];
      const across = panes.find((other) => other !== pane);
      if (step) {
        choose(lines[Math.max(0, Math.min(lines.length - 1, lines.indexOf(current.get(pane)) + step))]);
      } else if (event.key === "Enter" && across) {
        across.focus({ preventScroll: true });
        if (current.has(across)) choose(current.get(across));
      } else {
        return;
      }
      event.preventDefault();
    });
  }

  const follow = () => {
    const line = byId(location.hash.slice(1));
    const pane = line?.matches("[role=option]") && line.closest(".pane");
    if (!pane) return;
    pane.scrollTop = line.offsetTop - pane.clientHeight / 2;
    choose(line);
    pane.focus({ preventScroll: true });
    scrollTo(0, 0);
  };
  addEventListener("hashchange", follow);
  // The browser's own jump to the line comes first.
  addEventListener("load", () => setTimeout(follow));
}

setUpTheme();
setUpFilter();
all("#graph svg").forEach(setUpGraph);
setUpPanes(all(".pane"));
