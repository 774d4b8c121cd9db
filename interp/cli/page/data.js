// What lib/explaining/page_data.pl and unify_report.pl write into the page.
/* exported readData */
"use strict";

/**
 * A term: a label and an arity for each symbol, parents first. A variable's arity is -1.
 * @typedef {[string, number][]} Tree
 */

/** @typedef {{name: string, text: string, tree: Tree}} Binding */

/**
 * @typedef {object} Step
 * @property {string} rule
 * @property {string} equation
 * @property {string[]} pending As the step leaves them.
 * @property {Binding[]} bindings As the step leaves them.
 * @property {number[]} path To the pair: the equation's number, then argument numbers.
 * @property {number} from -1 for the terms there, 0 for their functors, N for arguments from N on.
 */

/**
 * @typedef {object} Run
 * @property {"herbrand" | "stack" | "recursive"} name
 * @property {Step[]} steps
 * @property {boolean} complete Whether the steps fitted in --max-nodes.
 * @property {Binding[]} [unifier]
 * @property {string} verdict The common instance, or why there is no unifier.
 */

/**
 * @typedef {object} UnificationData
 * @property {"unify"} question
 * @property {string} query
 * @property {[Tree, Tree]} trees The left sides and the right sides, each under a hidden root.
 * @property {string} first The algorithm to open with.
 * @property {Run[]} runs
 */

/**
 * A node with the members of its --json form. Rows are in Prolog's order, parents first.
 * @typedef {object} Row
 * @property {number} depth
 * @property {string} kind
 * @property {string} text Its line in the plain output.
 * @property {string} [file]
 * @property {number} [line]
 * @property {number} [last] The last line of its clause.
 * @property {string} [goal]
 * @property {string} [goals]
 * @property {string} [by]
 * @property {string} [edge] How a search tree got here: a place, or words such as "built in".
 * @property {string} [clause]
 * @property {string} [unifier]
 * @property {string} [status]
 * @property {boolean} [in_doubt]
 */

/** @typedef {{name: string, lines: [number, string][]}} Source */

/**
 * @typedef {object} OutlineData
 * @property {"why" | "why_not" | "tree"} question
 * @property {string} query
 * @property {Row[]} rows
 * @property {Source[]} sources
 */

/** @returns {UnificationData | OutlineData} */
function readData() {
  const script = /** @type {HTMLElement} */ (document.getElementById("data"));
  return JSON.parse(script.textContent || "");
}
