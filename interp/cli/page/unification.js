// The page of --unify. Position 0 is the start, then come the steps, and last the result. Both
// terms are drawn with the substitution so far applied, so they end as their common instance.
/* global byId, make, addChoice, showStatus, bringIntoView, Stepper */
/* global instantiate, nodeAt, subtree, layOut, drawTerm */
/* exported showUnification */
"use strict";

const METHODS = {
  herbrand: "Rewrite the leftmost equation that is not solved, until none is left.",
  stack: "Pop an equation, and apply each binding to the stack and to the substitution.",
  recursive: "See each term as a list. Unify the first elements, then the rests, and compose.",
};

/** @type {Record<string, string>} */
const RULES = {
  decompose: "Their parts must unify, pair by pair.",
  delete: "The two sides are the same, so there is nothing to do.",
  orient: "Turn it round, so that the variable is on the left.",
  eliminate: "Write the right side for the variable in all the other equations.",
  bind: "The variable is not in the other side, so bind it to that.",
  apply: "Apply the unifier of the first elements to both rests.",
  compose: "Compose the unifier of the first elements with that of the rests.",
  clash: "They differ in name or arity, and no substitution can change that.",
  occurs: "The variable occurs inside the other side, so no finite term would do.",
};

/**
 * The marks of a step on the left term and on the right.
 * @param {Step} step
 * @param {TermNode[]} roots
 * @returns {Marks[]}
 */
function marksOf(step, roots) {
  const pair = roots.map((root) => nodeAt(root, step.path));
  const isFault = step.rule === "clash" || step.rule === "occurs";
  const tone = isFault ? "fault" : "current";
  return pair.map((node, side) => {
    const tops = step.from > 0 ? node.children.slice(step.from - 1) : [node];
    const inside = step.from === 0 || step.rule === "clash" ? tops : subtree(tops);
    /** @type {Marks} */
    const marks = {classes: new Map(inside.map((each) => [each, tone]))};
    for (const top of tops) marks.classes.set(top, `${tone} top`);
    if (step.rule === "clash") return {...marks, captioned: node, caption: "clash"};
    if (step.rule !== "occurs" || node.isVariable) return marks;
    const cycleFrom = inside.find((each) => each.isVariable && each.label === pair[1 - side].label);
    if (cycleFrom) marks.classes.set(cycleFrom, "fault top");
    return {...marks, captioned: node, caption: "cycle", cycleFrom};
  });
}

/**
 * @param {TermNode[][]} terms
 * @param {Marks[]} marks
 */
function drawBoth(terms, marks) {
  const panes = [byId("left"), byId("right")];
  const sizes = terms.map(layOut);
  // They have one scale: as large as fits, but never too small to read.
  const usual = parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
  const fits = sizes.map((size, side) => Math.min(
      (panes[side].offsetWidth - 4) / size.width, (panes[side].offsetHeight - 8) / size.height));
  const scale = Math.max(0.65 * usual, Math.min(1.6 * usual, ...fits));
  panes.forEach((pane, side) => {
    pane.replaceChildren(drawTerm(terms[side], sizes[side], scale, marks[side]));
  });
  for (const pane of panes) {
    const top = pane.querySelector(".top") || pane.querySelector(".node");
    if (top) bringIntoView(pane, top);
  }
}

/**
 * @param {string} id
 * @param {string[]} texts
 * @param {string[]} old Those that are not marked as new.
 */
function showList(id, texts, old = texts) {
  const known = new Set(old);
  const items = document.createDocumentFragment();
  for (const text of texts) items.append(make("li", known.has(text) ? "" : "new", text));
  byId(id).replaceChildren(items);
}

/**
 * @param {UnificationData} data
 * @param {Run} run
 * @param {number} position
 */
function showPosition(data, run, position) {
  const texts = (/** @type {Binding[]} */ bindings) => bindings.map((binding) => binding.text);
  const isEnd = position > run.steps.length;
  // A failure ends on its last step.
  const index = isEnd && !run.unifier && run.complete ? position - 2 : position - 1;
  /** @type {Step | undefined} */
  const step = run.steps[index];
  const before = step && index > 0 ? run.steps[index - 1].bindings : [];
  const unifier = isEnd ? run.unifier : undefined;
  const terms = data.trees.map((tree) => instantiate(tree, unifier || before));
  const hasFailed = !run.unifier && (isEnd || (run.complete && position === run.steps.length));

  byId("relation").textContent = hasFailed ? "≠" : "=";
  drawBoth(terms, step ? marksOf(step, terms.map((nodes) => nodes[0])) : terms.map((nodes) =>
    ({classes: new Map(unifier ? nodes.map((node) => [node, "unified"]) : [])})));
  if (step) showList("substitution", texts(step.bindings), texts(before));
  else showList("substitution", texts(unifier || []));
  showList("pending", step ? step.pending : isEnd ? [] : [data.query]);

  const gap = run.complete ? "" : " (after more steps, which --max-nodes would show)";
  if (unifier) {
    showStatus("good", `Common instance${gap}`, run.verdict, "The substitution is the most general unifier.");
  } else if (isEnd) {
    showStatus("bad", `No unifier${gap}`, run.verdict, "");
  } else if (step) {
    showStatus(hasFailed ? "bad" : "current", step.rule, step.equation, RULES[step.rule]);
  } else {
    showStatus("", "Start", "", METHODS[run.name]);
  }
}

/** @param {UnificationData} data */
function showUnification(data) {
  byId("unification").hidden = false;
  byId("choices").setAttribute("aria-label", "Algorithm");
  byId("keys").textContent = "← → step · Home, End · 1, 2, 3 choose the algorithm · T light or dark";
  let run = data.runs[0];
  const stepper = new Stepper((position) => showPosition(data, run, position));
  const buttons = data.runs.map((each, index) => {
    const label = each.name[0].toUpperCase() + each.name.slice(1);
    return addChoice(label, String(index + 1), () => choose(index));
  });
  /** @param {number} chosen */
  function choose(chosen) {
    run = data.runs[chosen];
    buttons.forEach((button, index) => button.setAttribute("aria-pressed", `${index === chosen}`));
    stepper.set(0, run.steps.length + 1);
    showPosition(data, run, 0);
  }
  choose(data.runs.findIndex((each) => each.name === data.first));
  addEventListener("resize", () => showPosition(data, run, stepper.position));
}
