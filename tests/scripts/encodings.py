#!/usr/bin/env python3
"""A source file gives the same answers however it was saved."""
import os
import subprocess
import sys
import tempfile
from pathlib import Path

TEXT = """\
% Prices
price(café, '3 €').
price('thé\\
 vert', "2 €").
cheap(X) :-
    price(X, _).
"""
ANSWERS = "X = café, P = '3 €'\nX = 'thé vert', P = \"2 €\"\n"
WARNING = "2:10: warning: this is not UTF-8; reading it as Windows-1252 (Latin-1)"
BOM = "\ufeff"
FORMS = {
    "plain": TEXT.encode(),
    "byte order mark": (BOM + TEXT).encode(),
    "CRLF": TEXT.replace("\n", "\r\n").encode(),
    "CR": TEXT.replace("\n", "\r").encode(),
    "UTF-16 from Notepad": (BOM + TEXT).replace("\n", "\r\n").encode("utf-16-le"),
    "UTF-16 big-endian": (BOM + TEXT).encode("utf-16-be"),
    "UTF-16 unmarked": TEXT.encode("utf-16-le"),
    "Windows-1252": TEXT.encode("cp1252"),
    "no last newline": TEXT.rstrip().encode(),
    "no-break spaces": TEXT.replace("    ", "\xa0" * 4).replace(", ", ",\xa0").encode(),
    "DOS end mark": (TEXT + "\x1a").encode(),
    "two files joined": (BOM + TEXT).replace("cheap", BOM + "cheap").encode(),
    "script with a mark": (BOM + "#!/usr/bin/env mgu\n" + TEXT).encode(),
}


def main(program: str) -> int:
    failures = 0
    with tempfile.TemporaryDirectory(suffix=" déjà vu") as folder:
        for name, content in FORMS.items():
            path = Path(folder) / f"{name} é.pl"
            path.write_bytes(content)
            for locale in ("C", "C.UTF-8", "de_DE.ISO-8859-1"):
                result = subprocess.run(
                    [program, path, "-e", "cheap(X), price(X, P)"], capture_output=True,
                    encoding="utf-8", env=dict(os.environ, LC_ALL=locale), check=False)
                message = f"{path}:{WARNING}" if name == "Windows-1252" else ""
                got = (result.returncode, result.stdout, result.stderr.partition("\n")[0])
                if got != (0, ANSWERS, message):
                    failures += 1
                    print(f"{name}, in the locale {locale}: {got}")
    return 1 if failures else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1]))
