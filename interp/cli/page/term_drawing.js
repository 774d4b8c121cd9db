// Terms as trees in SVG. A term may be a list of thousands, so nothing here recurses.
/* exported instantiate, nodeAt, subtree, layOut, drawTerm */
"use strict";

const MOST_NODES = 20000;
const MOST_LABEL_LENGTH = 24;
const CHARACTER_WIDTH = 9.7;
const NODE_HEIGHT = 30;
const LEVEL_HEIGHT = 58;
const GAP = 16;
const MARGIN = 26;

/**
 * @typedef {object} TermNode
 * @property {string} label
 * @property {boolean} isVariable
 * @property {string} replaced The variable that stood here, or nothing.
 * @property {TermNode[]} children
 * @property {number} depth
 * @property {number} width Of its box.
 * @property {number} span Of all that is below it.
 * @property {number} x Of its middle.
 */

/**
 * The nodes of a tree with a substitution applied, parents first. That may square its size, so
 * once there are too many, a variable that is bound becomes an ellipsis.
 * @param {Tree} tree
 * @param {Binding[]} bindings
 */
function instantiate(tree, bindings) {
  const values = new Map(bindings.map((binding) => [binding.name, binding.tree]));
  /** @type {TermNode[]} */
  const nodes = [];
  /** @type {[TermNode, number][]} The nodes that still lack children, with their arities. */
  const open = [];
  const add = (/** @type {[string, number]} */ [label, arity], replaced = "") => {
    const parent = open[open.length - 1];
    const depth = parent ? parent[0].depth + 1 : 0;
    /** @type {TermNode} */
    const node = {label, isVariable: arity < 0, replaced, children: [], depth, width: 0, span: 0, x: 0};
    nodes.push(node);
    if (parent && parent[0].children.push(node) === parent[1]) open.pop();
    if (arity > 0) open.push([node, arity]);
  };
  for (const symbol of tree) {
    const value = symbol[1] < 0 ? values.get(symbol[0]) : undefined;
    if (!value) add(symbol);
    else if (value.length > 1 && nodes.length + value.length > MOST_NODES) add(["…", 0], symbol[0]);
    else value.forEach((part, index) => add(part, index === 0 ? symbol[0] : ""));
  }
  return nodes;
}

/**
 * The node that a path leads to, or the last one on the way if the term was cut short.
 * @param {TermNode} root
 * @param {number[]} path
 */
function nodeAt(root, path) {
  return path.reduce((node, number) => node.children[number - 1] || node, root);
}

/** @param {TermNode[]} tops */
function subtree(tops) {
  const nodes = [...tops];
  for (const node of nodes) node.children.forEach((child) => nodes.push(child));
  return nodes;
}

/** @param {string} label */
function shortened(label) {
  const characters = [...label];
  if (characters.length <= MOST_LABEL_LENGTH) return label;
  return `${characters.slice(0, MOST_LABEL_LENGTH - 1).join("")}…`;
}

/**
 * Gives each subtree a strip of its own, with its root over the middle of its children.
 * @param {TermNode[]} nodes
 */
function layOut(nodes) {
  const below = (/** @type {TermNode} */ node) =>
    node.children.reduce((sum, child) => sum + child.span, 0);
  const upward = [...nodes].reverse();
  for (const node of upward) {
    // From U+2E80 on, most characters take two columns.
    const columns = [...shortened(node.label)].reduce((sum, c) => sum + (c < "\u2e80" ? 1 : 2), 0);
    node.width = node.depth === 0 ? 0 : Math.max(NODE_HEIGHT, columns * CHARACTER_WIDTH + 14);
    node.span = Math.max(node.width + GAP, below(node));
  }
  nodes[0].x = MARGIN + nodes[0].span / 2;
  for (const node of nodes) {
    let left = node.x - below(node) / 2;
    for (const child of node.children) {
      child.x = left + child.span / 2;
      left += child.span;
    }
  }
  // Subtrees may differ much in width, as in a list. A root goes between its outer children.
  for (const node of upward.filter((each) => each.children.length > 1)) {
    const middle = (node.children[0].x + node.children[node.children.length - 1].x) / 2;
    const room = (node.span - node.width - GAP) / 2;
    node.x = Math.max(node.x - room, Math.min(middle, node.x + room));
  }
  const depth = nodes.reduce((most, node) => Math.max(most, node.depth), 1);
  return {width: nodes[0].span + 2 * MARGIN, height: (depth - 1) * LEVEL_HEIGHT + NODE_HEIGHT + 2 * MARGIN};
}

/**
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 */
function shape(tag, attributes, text = "") {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, String(value));
  element.textContent = text;
  return element;
}

/**
 * @param {string} className
 * @param {string} text
 * @param {number} side 1 for the right of a node's edge, and -1 for the left.
 */
function wordsAbove(className, text, side) {
  const anchor = side > 0 ? "start" : "end";
  return shape("text", {"class": className, "x": 5 * side, "y": -NODE_HEIGHT / 2 - 9, "text-anchor": anchor}, text);
}

/**
 * @typedef {object} Marks
 * @property {Map<TermNode, string>} classes
 * @property {TermNode} [captioned]
 * @property {string} [caption]
 * @property {TermNode} [cycleFrom] An occurrence of the variable, inside the captioned node.
 */

/**
 * @param {TermNode[]} nodes Laid out.
 * @param {{width: number, height: number}} size
 * @param {number} scale
 * @param {Marks} marks
 */
function drawTerm(nodes, {width, height}, scale, marks) {
  const svg = shape("svg", {viewBox: `0 0 ${width} ${height}`, width: width * scale, height: height * scale});
  const y = (/** @type {TermNode} */ node) => MARGIN + (node.depth - 1) * LEVEL_HEIGHT + NODE_HEIGHT / 2;
  const shown = nodes.slice(1);
  const edges = shown.map((node) => node.children.map((child) =>
    `M${node.x} ${y(node) + NODE_HEIGHT / 2}L${child.x} ${y(child) - NODE_HEIGHT / 2}`).join(""));
  svg.append(shape("path", {d: edges.join("")}));
  const rightward = new Set(shown.flatMap((node) => node.children.filter((child) => child.x > node.x)));
  const {captioned, caption, cycleFrom} = marks;
  if (captioned && cycleFrom) {
    const [start, end] = [cycleFrom, captioned].map((node) => node.x + node.width / 2);
    const out = Math.max(start, end) + MARGIN;
    const d = `M${start} ${y(cycleFrom)}C${out} ${y(cycleFrom)} ${out} ${y(captioned)} ${end} ${y(captioned)}`;
    svg.append(shape("path", {class: "cycle", d}));
  }
  for (const node of shown) {
    const group = shape("g", {
      class: `node ${node.isVariable ? "variable" : ""} ${marks.classes.get(node) || ""}`,
      transform: `translate(${node.x} ${y(node)})`,
    });
    const label = shortened(node.label);
    group.append(
        shape("rect", {x: -node.width / 2, y: -NODE_HEIGHT / 2, width: node.width, height: NODE_HEIGHT,
          rx: node.isVariable ? NODE_HEIGHT / 2 : 4}),
        shape("text", {}, label));
    if (label !== node.label) group.append(shape("title", {}, node.label));
    // Words go on the side that the edge does not come from, if it is free.
    const side = rightward.has(node) ? 1 : -1;
    if (node.replaced) group.append(wordsAbove("replaced", shortened(node.replaced), side));
    if (node === captioned) group.append(wordsAbove("caption", caption || "", node.replaced ? -side : side));
    svg.append(group);
  }
  return svg;
}
