#!/usr/bin/env python3
"""Uses the pages of --html in Chromium, by keyboard and by mouse.

usage: pages.py MGU [TEST...]

With $SCREENSHOTS set to a folder, it leaves pictures there. One is docs/images/unification.png.
"""
import json
import os
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from typing import Any

from chromium import Chromium

PROGRAM = os.path.abspath(sys.argv[1])
ROOT = Path(__file__).resolve().parents[2]
PHONE, PHONE_ON_ITS_SIDE, LAPTOP, PROJECTOR = (360, 700), (700, 360), (1200, 640), (1920, 1080)
FAMILY = "examples/family.pl"
MISTAKES = "tests/properties/mistakes.pl"
APPEND = "append([a,b],[c,d],Ls) = append([X|Xs],Ys,[X|Zs])"
HOSTILE = "</script><img src=x onerror=alert(1)><!--</title>{{data}}&amp;"

# The least contrast, by the WCAG's measure, of any text with what is behind it.
CONTRAST = """(() => {
  const light = (colour) => {
    const [r, g, b] = colour.match(/[\\d.]+/g).map((part) => part / 255)
        .map((part) => part <= 0.04045 ? part / 12.92 : ((part + 0.055) / 1.055) ** 2.4);
    return 0.2126 * r + 0.7152 * g + 0.0722 * b + 0.05;
  };
  const behind = (element) => {
    const box = element.matches("g > text:not([class])") && element.previousSibling;
    const colour = box ? getComputedStyle(box).fill : getComputedStyle(element).backgroundColor;
    return colour === "rgba(0, 0, 0, 0)" ? behind(element.parentElement) : colour;
  };
  return Math.min(...[...document.querySelectorAll("body *")]
      .filter((each) => each.checkVisibility() && !each.firstElementChild && each.textContent)
      .map((each) => {
        const style = getComputedStyle(each);
        const ratio = light(each.matches("text") ? style.fill : style.color) / light(behind(each));
        return Math.max(ratio, 1 / ratio);
      }));
})()"""


def mgu(*arguments: str) -> str:
    result = subprocess.run([PROGRAM, *arguments], cwd=ROOT, capture_output=True, check=False,
                            encoding="utf-8")
    assert result.stdout, result.stderr
    return result.stdout


class Pages(unittest.TestCase):
    folder: Path
    browser: Chromium

    @classmethod
    def setUpClass(cls) -> None:
        folder = tempfile.TemporaryDirectory()
        cls.addClassCleanup(folder.cleanup)
        cls.folder = Path(folder.name)
        cls.browser = Chromium(cls.folder / "profile")
        cls.addClassCleanup(cls.browser.close)

    def tearDown(self) -> None:
        self.check_quiet()

    def check_quiet(self) -> None:
        """The page has had no error, and has asked for nothing but itself."""
        self.browser.evaluate("0")
        for event in "Runtime.exceptionThrown", "Log.entryAdded", "Page.javascriptDialogOpening":
            self.assertEqual(self.browser.said(event), [])
        urls = [each["request"]["url"] for each in self.browser.said("Network.requestWillBeSent")]
        self.assertLessEqual(len([url for url in urls if not url.startswith("data:")]), 1)

    def open(self, *arguments: str, size: tuple[int, int] = LAPTOP, theme: str = "light") -> None:
        self.check_quiet()
        page = mgu("--html", *arguments)
        self.assertTrue(page.startswith("<!doctype html>"))
        (self.folder / "page.html").write_text(page, encoding="utf-8")
        self.browser.open(self.folder / "page.html", size, theme)

    def each(self, selector: str, expression: str = "each.textContent") -> Any:
        return self.browser.evaluate(
            f"[...document.querySelectorAll({json.dumps(selector)})].map((each) => {expression})")

    def text(self, selector: str) -> str:
        return "|".join(self.each(selector))

    def symbols(self, selector: str) -> str:
        return " ".join(self.each(f"{selector} > text:not([class])"))

    def is_in_sight(self, selector: str) -> bool:
        seen: list[bool] = self.each(selector, """{
            const {x, y, height} = each.getBoundingClientRect();
            return each.contains(document.elementFromPoint(x + 8, y + height / 2)); }""")
        return seen != [] and all(seen)

    def picture(self, name: str) -> None:
        if folder := os.environ.get("SCREENSHOTS"):
            self.browser.screenshot(Path(folder, f"{name}.png"))

    def test_stepping_through_a_unification(self) -> None:
        self.open("--unify", APPEND, "--steps", "stack", size=(1200, 480))
        self.assertEqual(self.text("[aria-pressed=true]"), "Stack")
        self.assertEqual(self.symbols("#right g"), "append '.' X Xs Ys '.' X Zs")
        self.browser.press(*["ArrowRight"] * 4)
        self.assertEqual(self.text("#status code"), "[b] = Xs")
        self.assertEqual(self.symbols("#left .current"), "'.' b []")
        self.assertEqual(self.symbols("#right .current"), "Xs")
        self.assertEqual(self.text("#substitution li"), "X = a|Xs = [b]")
        self.assertEqual(self.text("#substitution .new"), "Xs = [b]")
        self.assertEqual(self.text("#pending li"), "[c,d] = Ys|Ls = [a|Zs]")
        self.picture("unification")
        self.browser.press("ArrowLeft")
        self.assertEqual(self.text("#substitution li"), "X = a")
        self.browser.click("#last")
        self.browser.press("PageDown")
        self.assertEqual(self.text("#status code"), "append([a,b],[c,d],[a|Zs])")
        self.assertEqual(self.symbols("#left .unified"), self.symbols("#right g"))
        self.browser.press("Home", "ArrowLeft")
        self.assertEqual(self.text("#counter"), "0 / 7")

    def test_the_marked_pair_is_the_equation_of_each_step(self) -> None:
        def symbols_of(side: str) -> list[str]:
            return side.translate(str.maketrans("(),", "   ")).split()

        for equations in ("f(g(X),Y,a,h(Z,W)) = f(g(Y),b,Z,h(a,k(X)))", "X = a, g(Y,b) = g(Z,Y)",
                          "V = c, f(X,X,X) = f(Y,g(Y),a)"):
            self.open("--unify", equations)
            for key, algorithm in enumerate(("herbrand", "stack", "recursive"), 1):
                self.browser.press(str(key))
                report = json.loads(mgu("--json", "--unify", equations, "--steps", algorithm))
                self.assertEqual(self.text("#counter"), f"0 / {len(report['steps']) + 1}")
                for step in report["steps"]:
                    self.browser.press("ArrowRight")
                    self.assertEqual(self.text("#status strong"), step["rule"])
                    marked = [self.symbols(f"#{side} :is(.current, .fault)").split()
                              for side in ("left", "right")]
                    shown = [symbols_of(side) for side in self.text("#status code").split(" = ")]
                    # These two show their equation as it was before its last bindings.
                    if step["rule"] not in ("apply", "compose"):
                        self.assertEqual(sorted(marked), sorted(shown), (algorithm, step))

    def test_a_clash_and_a_cycle_are_marked(self) -> None:
        self.open("--unify", "f(a,X) = f(X,b)")
        self.browser.press("End")
        self.assertEqual(self.symbols(".fault"), "a b")
        self.assertEqual(self.text(".caption"), "clash|clash")
        self.assertEqual(self.text("#status.bad code"), "at argument 2, a and b differ")
        self.open("--unify", "f(X,X) = f(Y,g(a,h(Y)))", theme="dark")
        self.browser.press("End")
        self.assertEqual(self.symbols(".fault.top"), "Y g Y")
        self.assertEqual((self.text(".caption"), len(self.each(".cycle"))), ("cycle", 1))
        self.picture("cycle")

    def test_stepping_through_a_search(self) -> None:
        self.open(FAMILY, "--tree", "grandparent(alan, Who)")
        marked = []
        for _ in range(4):
            self.browser.press("ArrowRight")
            marked += self.each(".marked", "each.dataset.number")
        self.assertEqual(marked, ["8", "2", "5", "3"])
        self.assertEqual(self.text(".marked"), "parent(alan, diana).")
        self.assertEqual(self.text("#status strong"), "Backtrack, and use")
        self.assertEqual(self.text(".badge"), "success: Who = eve|failure")
        self.browser.press("ArrowLeft")
        self.assertEqual(self.each(".row", "getComputedStyle(each).opacity"), ["1"] * 4 + ["0.3"])

    def test_folding(self) -> None:
        def shown() -> int:
            return sum(self.each(".row", "each.checkVisibility()"))

        self.open(FAMILY, "--tree", "grandparent(alan, Who)")
        self.browser.press("ArrowDown", "ArrowDown", "Enter")
        self.assertEqual(shown(), 4)
        self.browser.press("ArrowDown")
        self.assertEqual(self.text(":focus code"), "parent(diana,Who)")
        self.browser.press("ArrowLeft")
        self.assertEqual(shown(), 5)
        self.browser.click(".row .fold")
        self.assertEqual((shown(), self.each(":focus", "each.ariaExpanded")), (1, ["false"]))
        self.browser.press("f")
        self.assertEqual(shown(), 2)
        self.browser.press("u")
        self.assertEqual(shown(), 5)

    def test_the_buttons_work_by_keyboard(self) -> None:
        self.open(FAMILY, "--why", "grandparent(alan, Who)")
        self.browser.press(*["Tab"] * 4)
        self.assertEqual(self.text(":focus"), "Next")
        self.browser.press("Enter", " ")
        self.assertEqual((self.text(":focus"), self.text("#counter")), ("Next", "2 / 2"))

    def test_all_the_lines_of_a_clause_are_marked(self) -> None:
        source = self.folder / "long.pl"
        source.write_text("".join(f"n({n}).\n" for n in range(3000))
                          + "big(X) :-\n\tn(X),\n\tX > 5000.\n% the end\n")
        self.open(str(source), "--why-not", "big(7)")
        self.browser.press("ArrowRight", "ArrowRight")
        self.assertEqual(self.text("[aria-selected] code"), "7>5000")
        self.assertEqual(self.text(".marked"), "big(X) :-|\tn(X),|\tX > 5000.")
        self.assertEqual(self.each(".line", "+each.dataset.number"), list(range(2998, 3005)))

    def test_users_text_stays_text(self) -> None:
        source = self.folder / "<b>&.pl"
        source.write_text(f"p('{HOSTILE}').  % {HOSTILE}\n")
        for question, query in (("--why", f"p('{HOSTILE}')"), ("--why-not", f"p(f('{HOSTILE}'))"),
                                ("--tree", f"p(X), X = '{HOSTILE}'"),
                                ("--unify", f"f('{HOSTILE}') = f(X)")):
            self.open(str(source), question, query)
            self.browser.press("End")
            self.assertEqual(self.browser.evaluate("document.title"), query)
            self.assertIn(HOSTILE, self.text("main:not([hidden]) aside"))
            self.assertEqual(self.each("img, b"), [])

    def test_every_screen_and_theme(self) -> None:
        pages = {"unify": ["--unify", APPEND], "tree": [FAMILY, "--tree", "ancestor(betty, Who)"],
                 "why_not": [MISTAKES, "--why-not", "first_is_tom(X)"]}
        for name, arguments in pages.items():
            for size, theme in ((PHONE, "dark"), (PHONE_ON_ITS_SIDE, "light"),
                                (PROJECTOR, "light"), (PROJECTOR, "dark")):
                with self.subTest(name=name, size=size, theme=theme):
                    self.open(*arguments, size=size, theme=theme)
                    self.browser.press(*["ArrowRight"] * 3)
                    self.picture(f"{name}-{size[0]}-{theme}")
                    self.assertEqual(self.each("html", "[each.scrollWidth, each.scrollHeight]"),
                                     [list(size)])
                    self.assertTrue(self.is_in_sight("button, #status, [aria-selected] > div"))
                    self.assertEqual(self.each("html", "getComputedStyle(each).colorScheme"),
                                     [theme])
                    self.assertGreater(self.browser.evaluate(CONTRAST), 4.5)
                    [pixels] = self.each("html", "parseFloat(getComputedStyle(each).fontSize)")
                    self.assertGreaterEqual(pixels, 24 if size == PROJECTOR else 14)
        self.browser.press("t")
        self.assertEqual(self.each("html", "getComputedStyle(each).colorScheme"), ["light"])

    def test_five_thousand_nodes(self) -> None:
        for name, query in (("wide", "length(L, 12), maplist(between(0, 1), L), nat(s(0))"),
                            ("deep", "loop")):
            self.open(MISTAKES, "--tree", query, "--max-nodes", "5000", "--max-depth", "5000")
            self.assertEqual(len(self.each(".row", "0")), 5000)
            self.browser.press("End", "ArrowLeft")
            self.assertEqual(self.text("#counter"), "4998 / 4999")
            self.assertTrue(self.is_in_sight("[aria-selected] > div"))
            self.picture(f"5000-{name}")
        numbers = ",".join(map(str, range(1250)))
        self.open("--unify", f"[{numbers}|T] = [{numbers},x]")
        self.browser.press("End")
        self.assertEqual(len(self.each(".unified", "0")), 5006)
        self.picture("5000-unify")


if __name__ == "__main__":
    unittest.main(argv=sys.argv[:1] + sys.argv[2:])
