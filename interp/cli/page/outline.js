// The page of --why, --why-not and --tree: a tree that folds, beside the source. The rows are one
// flat list in Prolog's order, so a row's descendants are the rows from it up to its `end`.
/* global byId, make, onKeys, addChoice, showStatus, bringIntoView, Stepper */
/* exported showOutline */
"use strict";

/** @param {Row} row */
function toneOf(row) {
  if (row.status === "success") return row.in_doubt ? "" : "good";
  const isBad = ["failure", "exception", "false", "undefined"].includes(row.status || row.kind);
  return isBad ? "bad" : "";
}

/**
 * A row's text is its goals, and then perhaps a note such as "[success] X = a" or "fails".
 * @param {Row} row
 * @returns {[string, string]}
 */
function goalsAndNote(row) {
  if (isSentence(row)) return [row.text, ""];
  const goals = row.goals || row.goal || "";
  const note = row.text.slice(goals.length).replace(/^:? */, "");
  if (row.status === "success" || row.status === "never_reached") {
    return [goals, note.replace(/^\[(.*?)\] /, "$1: ").replace(/^\[(.*)\]$/, "$1")];
  }
  return [goals, note.replace(/^\[(.*)\]$/, "$1")];
}

/** @param {Row} row */
function isSentence(row) {
  return row.goals === undefined && !(row.goal && row.text.startsWith(row.goal));
}

/** @param {Row} row */
function makeRow(row) {
  const element = make("div", "row");
  element.setAttribute("role", "treeitem");
  element.setAttribute("aria-level", String(row.depth + 1));
  element.style.setProperty("--depth", String(row.depth));
  const body = make("div");
  if (row.edge) body.append(make("small", "", row.unifier ? `${row.edge} {${row.unifier}}` : row.edge));
  const [goals, note] = goalsAndNote(row);
  body.append(make(isSentence(row) ? "span" : "code", "", goals));
  const isFaint = ["pruned", "never_reached", "cut_off"].includes(row.status || row.kind);
  if (note) body.append(goals ? " " : "", make("span", `badge ${isFaint ? "faint" : toneOf(row)}`, note));
  element.append(make("span", "fold"), body);
  return element;
}

class SourcePane {
  /** @param {Source[]} sources */
  constructor(sources) {
    /** @type {Map<string, HTMLElement>} By `number:file`. */
    this.lines = new Map();
    /** @type {HTMLElement[]} */
    this.marked = [];
    this.pane = byId("sources");
    this.pane.hidden = sources.length === 0;
    byId("outline").classList.toggle("no-source", sources.length === 0);
    for (const source of sources) {
      this.pane.append(make("h2", "", source.name));
      let previous = 0;
      for (const [number, text] of source.lines) {
        const line = make("div", number === previous + 1 ? "line" : "line after-gap");
        line.dataset.number = String(number);
        line.append(make("code", "", text));
        this.pane.append(line);
        this.lines.set(`${number}:${source.name}`, line);
        previous = number;
      }
    }
  }

  /**
   * Marks the clause of a row.
   * @param {Row | undefined} row
   */
  mark(row) {
    for (const line of this.marked) line.classList.remove("marked");
    this.marked = [];
    if (!row || !row.line || !row.last) return;
    for (let number = row.line; number <= row.last; ++number) {
      const line = this.lines.get(`${number}:${row.file}`);
      if (line) this.marked.push(line);
    }
    for (const line of this.marked) line.classList.add("marked");
    if (this.marked.length === 0) return;
    bringIntoView(this.pane, this.marked[this.marked.length - 1]);
    bringIntoView(this.pane, this.marked[0]);
  }
}

class FoldingTree {
  /** @param {Row[]} rows */
  constructor(rows) {
    this.pane = byId("rows");
    this.elements = rows.map(makeRow);
    this.parents = rows.map(() => -1);
    this.ends = rows.map(() => rows.length);
    /** @type {Set<number>} */
    this.folded = new Set();
    this.selected = 0;
    /** @type {number[]} */
    const above = [];
    rows.forEach((row, index) => {
      for (const closed of above.splice(row.depth)) this.ends[closed] = index;
      if (row.depth > 0) this.parents[index] = above[row.depth - 1];
      above.push(index);
      this.pane.append(this.elements[index]);
    });
    this.showFolds();
  }

  /** @param {number} index */
  hasChildren(index) {
    return this.ends[index] > index + 1;
  }

  /** @param {number} index */
  ancestors(index) {
    const found = [];
    for (let at = this.parents[index]; at >= 0; at = this.parents[at]) found.push(at);
    return found;
  }

  showFolds() {
    let hiddenUpTo = 0;
    this.elements.forEach((element, index) => {
      const isFolded = this.folded.has(index);
      element.hidden = index < hiddenUpTo;
      if (isFolded) hiddenUpTo = Math.max(hiddenUpTo, this.ends[index]);
      if (this.hasChildren(index)) element.setAttribute("aria-expanded", `${!isFolded}`);
    });
  }

  /** @param {number} index */
  toggle(index) {
    if (!this.hasChildren(index)) return;
    if (!this.folded.delete(index)) this.folded.add(index);
    this.showFolds();
  }

  /**
   * The next row that shows, up or down.
   * @param {1 | -1} direction
   */
  neighbour(direction) {
    let index = this.selected + direction;
    while (this.elements[index] && this.elements[index].hidden) index += direction;
    return this.elements[index] ? index : this.selected;
  }

  /**
   * It unfolds whatever hides the row.
   * @param {number} index
   */
  select(index) {
    const element = this.elements[index];
    const old = this.elements[this.selected];
    if (element.hidden) {
      for (const ancestor of this.ancestors(index)) this.folded.delete(ancestor);
      this.showFolds();
    }
    const takesFocus = !document.activeElement || !document.activeElement.closest("footer, header");
    element.tabIndex = 0;
    if (takesFocus) element.focus({preventScroll: true});
    if (old !== element) old.removeAttribute("tabindex");
    old.removeAttribute("aria-selected");
    element.setAttribute("aria-selected", "true");
    this.selected = index;
    bringIntoView(this.pane, element.children[1]);
  }
}

/**
 * Says what Prolog does to get to a row of a search tree.
 * @param {Row} row
 * @param {boolean} isFirstChild
 */
function describeStep(row, isFirstChild) {
  const [goals, note] = goalsAndNote(row);
  const rest = goals && !note ? `To prove: ${goals}` : [goals, note].filter(Boolean).join(": ");
  if (row.depth === 0) return showStatus(toneOf(row), "The query", goals, note);
  if (row.status === "pruned") return showStatus("", "Not tried", row.edge || "", note);
  const verb = isFirstChild ? "Use" : "Backtrack, and use";
  return showStatus(toneOf(row) || "current", verb, row.clause || row.edge || "", rest);
}

/** @param {OutlineData} data */
function showOutline({question, rows, sources}) {
  byId("outline").hidden = false;
  byId("keys").textContent =
      "← → step · Home, End · ↑ ↓ move · Enter folds · F folds all · U unfolds all · T light or dark";
  const tree = new FoldingTree(rows);
  const source = new SourcePane(sources);
  const stepper = new Stepper((index) => select(index, true));

  /**
   * @param {number} index
   * @param {boolean} isStepping Whether to dim what Prolog has not come to yet.
   */
  function select(index, isStepping) {
    const row = rows[index];
    tree.pane.classList.toggle("stepping", isStepping);
    stepper.set(index, rows.length - 1);
    // A built-in or a failed goal belongs to the nearest clause above it. In a search tree that
    // clause may have finished, so nothing is marked.
    const owners = question === "tree" ? [index] : [index, ...tree.ancestors(index)];
    tree.select(index);
    source.mark(owners.map((each) => rows[each]).find((each) => each.line !== undefined));
    if (question === "tree") describeStep(row, tree.parents[index] === index - 1);
    else if (isSentence(row)) showStatus(toneOf(row), "", "", row.text);
    else showStatus(toneOf(row), "", ...goalsAndNote(row));
  }

  const toggle = () => tree.toggle(tree.selected);
  onKeys({
    "ArrowDown": () => select(tree.neighbour(1), false),
    "ArrowUp": () => select(tree.neighbour(-1), false),
    "Enter": toggle,
    " ": toggle,
  });
  tree.pane.addEventListener("click", (event) => {
    const target = /** @type {Element} */ (event.target);
    const index = tree.elements.findIndex((element) => element.contains(target));
    if (index < 0) return;
    if (target.matches(".fold")) tree.toggle(index);
    select(index, false);
  });
  addChoice("Fold all", "f", () => {
    tree.folded = new Set([...rows.keys()].filter((index) => index > 0 && tree.hasChildren(index)));
    tree.showFolds();
    select(0, false);
  });
  addChoice("Unfold all", "u", () => {
    tree.folded.clear();
    tree.showFolds();
    select(tree.selected, false);
  });
  select(0, false);
}
