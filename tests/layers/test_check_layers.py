"""check_layers.py passes a sound tree, and names each fault that is added to it."""

import subprocess
import sys
import tempfile
import unittest
from pathlib import Path

SOUND_TREE = {
    "include/fglqr/fglqr.h": "FGLQR_API int fglqr_solve(void);\nFGLQR_API int fglqr_get_f32(void);",
    "src/api/solve.c": '#include "problem/data.h"\nint fglqr_solve(void) {\n  fglqr_factor_f32();}',
    "src/api/solve.h": "#include <stdio.h>",
    "src/factors/factors.c": "int TYPED(fglqr_factor)(int a,\n  int b) {\n  return 0;\n}",
    "src/backend/call.c": '#include "portable/kernel.h"',
    "src/problem/data.h": '#include "base/text.h"\n#include <fglqr/fglqr.h>',
    "src/base/text.h": '/*\n#include "api/solve.h"\nfglqr_solve() */ char *s = "fglqr_solve()";',
    "backends/portable/kernel.h": "#include <fglqr/fglqr.h>",
    "backends/portable/simd/simd.h": '#include "../kernel.h"',
}


def check(changes: dict[str, str]) -> subprocess.CompletedProcess[str]:
    with tempfile.TemporaryDirectory() as root:
        for name, text in {**SOUND_TREE, **changes}.items():
            Path(root, name).parent.mkdir(parents=True, exist_ok=True)
            Path(root, name).write_text(text)
        command = [sys.executable, str(Path(__file__).with_name("check_layers.py")), root]
        return subprocess.run(command, capture_output=True, text=True)


class CheckLayers(unittest.TestCase):
    def assert_fails(self, changes: dict[str, str], pattern: str) -> None:
        result = check(changes)
        self.assertEqual(result.returncode, 1)
        self.assertRegex(result.stderr, pattern)

    def test_a_sound_tree_passes(self) -> None:
        result = check({})
        self.assertEqual((result.returncode, result.stderr), (0, ""))

    def test_an_upward_include(self) -> None:
        for spelling in ('"api/solve.h"', "<api/solve.h>"):
            self.assert_fails(
                {"src/base/a.c": f"#  include {spelling}"}, "a.c includes api/solve.h: it points up"
            )

    def test_a_circle_of_files(self) -> None:
        self.assert_fails(
            {"src/base/a.h": '#include "base/b.h"', "src/base/b.h": '#include "base/a.h"'},
            "circle: src/base/[ab].h -> src/base/[ab].h -> src/base/[ab].h",
        )

    def test_a_circle_of_files_in_a_backend(self) -> None:
        self.assert_fails(
            {"backends/portable/kernel.h": '#include "simd/simd.h"'}, "circle: backends/portable"
        )

    def test_a_circle_of_folders_within_a_layer(self) -> None:
        changes = {
            "src/base/a.c": '#include "base/inner/b.h"',
            "src/base/inner/b.h": '#include "base/text.h"',
        }
        self.assert_fails(changes, "circle: .*src/base/inner -> src/base")

    def test_an_include_that_is_not_spelt_from_src(self) -> None:
        self.assert_fails({"src/api/a.c": '#include "../base/text.h"'}, 'a.c .* without "../"')
        self.assert_fails({"src/api/a.c": '#include "solve.h"'}, "a.c .* spell it from src/")

    def test_a_loose_file(self) -> None:
        self.assert_fails({"src/a.c": ""}, "src/a.c lies loose")

    def test_an_unknown_folder(self) -> None:
        self.assert_fails({"src/tools/a.c": ""}, "src/tools/a.c is in no known layer")

    def test_a_backend_that_includes_from_src(self) -> None:
        for spelling in ("base/text.h", "../../src/base/text.h"):
            self.assert_fails(
                {"backends/other/a.c": f'#include "{spelling}"'}, "a.c .* only src/ may include"
            )

    def test_a_backend_included_from_another_layer(self) -> None:
        self.assert_fails(
            {"src/api/a.c": '#include "portable/kernel.h"'}, "a.c .* only src/backend"
        )

    def test_an_include_of_a_backend_s_insides(self) -> None:
        self.assert_fails(
            {"src/backend/a.c": '#include "portable/simd/simd.h"'}, "a.c .* only src/backend"
        )

    def test_an_upward_call(self) -> None:
        for path, call, words in (
            ("src/design/a.c", "fglqr_solve()", "fglqr_solve of src/api/"),
            ("src/design/a.c", "TYPED(fglqr_get)()", "fglqr_get of src/api/"),
            ("src/problem/a.c", "fglqr_factor_f64(1, 2)", "fglqr_factor of src/factors/"),
            ("backends/portable/a.c", "fglqr_solve()", "fglqr_solve of src/api/"),
        ):
            self.assert_fails({path: f"void f(void) {{\n  {call};\n}}"}, f"{path} uses {words}")


if __name__ == "__main__":
    unittest.main()
