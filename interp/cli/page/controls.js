// What both kinds of page share: elements, keys, the status line, the theme and the stepper.
// Users' text enters the document only through textContent.
/* exported byId, make, onKeys, addChoice, showStatus, bringIntoView, setUpTheme, Stepper */
"use strict";

/** @param {string} id */
function byId(id) {
  return /** @type {HTMLElement} */ (document.getElementById(id));
}

/** @param {string} tag */
function make(tag, className = "", text = "") {
  const element = document.createElement(tag);
  if (className) element.className = className;
  element.textContent = text;
  return element;
}

/**
 * Keys work wherever the focus is, but for those that the focused control needs itself.
 * @param {Record<string, () => void>} actions
 */
function onKeys(actions) {
  document.addEventListener("keydown", (event) => {
    const key = event.key.length === 1 ? event.key.toLowerCase() : event.key;
    const isPress = event.target instanceof HTMLButtonElement && (key === " " || key === "Enter");
    const isScroll = event.target instanceof Element && event.target.matches("aside, figure") &&
        (key === "ArrowUp" || key === "ArrowDown");
    if (event.altKey || event.ctrlKey || event.metaKey || isPress || isScroll) return;
    if (!Object.keys(actions).includes(key)) return;
    event.preventDefault();
    actions[key]();
  });
}

/**
 * Adds a button beside the stepper.
 * @param {string} label
 * @param {string} key
 * @param {() => void} action
 */
function addChoice(label, key, action) {
  const button = make("button", "", label);
  button.setAttribute("aria-keyshortcuts", key);
  button.addEventListener("click", action);
  onKeys({[key]: action});
  byId("choices").append(button);
  return button;
}

/**
 * @param {"" | "current" | "good" | "bad"} tone
 * @param {string} heading
 * @param {string} code
 * @param {string} sentence
 */
function showStatus(tone, heading, code, sentence) {
  const status = byId("status");
  status.className = tone;
  status.replaceChildren(make("strong", "", heading), " ", make("code", "", code), " ",
      make("span", "", sentence));
}

/**
 * Scrolls one pane, and only if some of the element is out of its sight.
 * @param {HTMLElement} pane
 * @param {Element} element
 */
function bringIntoView(pane, element) {
  const frame = pane.getBoundingClientRect();
  const box = element.getBoundingClientRect();
  const top = box.top - frame.top;
  const left = box.left - frame.left;
  if (top < 0 || top + box.height > pane.clientHeight) {
    pane.scrollTop += top - Math.max((pane.clientHeight - box.height) / 3, 0);
  }
  if (left < 0 || left + Math.min(box.width, pane.clientWidth * 0.6) > pane.clientWidth) {
    pane.scrollLeft += left - pane.clientWidth / 6;
  }
}

/** It follows the system's theme until the reader chooses. */
function setUpTheme() {
  const root = document.documentElement;
  const prefersDark = matchMedia("(prefers-color-scheme: dark)");
  const set = (/** @type {boolean} */ isDark) => {
    root.dataset.theme = isDark ? "dark" : "light";
    byId("theme").textContent = isDark ? "Light" : "Dark";
  };
  const toggle = () => set(root.dataset.theme !== "dark");
  set(prefersDark.matches);
  prefersDark.addEventListener("change", () => set(prefersDark.matches));
  byId("theme").addEventListener("click", toggle);
  onKeys({t: toggle});
}

/** A position from 0 to `last`, with its buttons, slider and keys. */
class Stepper {
  /** @param {(position: number) => void} onStep Called when the reader steps. */
  constructor(onStep) {
    this.position = 0;
    this.last = 0;
    this.slider = /** @type {HTMLInputElement} */ (byId("slider"));
    const go = (/** @type {number} */ position) => {
      this.set(Math.max(0, Math.min(position, this.last)));
      onStep(this.position);
    };
    const moves = {
      first: () => go(0),
      back: () => go(this.position - 1),
      next: () => go(this.position + 1),
      last: () => go(this.last),
    };
    for (const [id, move] of Object.entries(moves)) byId(id).addEventListener("click", move);
    this.slider.addEventListener("input", () => go(this.slider.valueAsNumber));
    // A presenter's remote sends Page Up and Page Down.
    onKeys({
      Home: moves.first, End: moves.last, ArrowLeft: moves.back, ArrowRight: moves.next,
      PageUp: moves.back, PageDown: moves.next,
    });
  }

  /** @param {number} position */
  set(position, last = this.last) {
    this.position = position;
    this.last = last;
    this.slider.max = String(last);
    this.slider.value = String(position);
    byId("counter").textContent = `${position} / ${last}`;
    // A disabled button would lose the focus.
    for (const id of ["first", "back"]) byId(id).setAttribute("aria-disabled", `${position === 0}`);
    for (const id of ["next", "last"]) byId(id).setAttribute("aria-disabled", `${position === last}`);
  }
}
