"""A MkDocs hook that renders mathematics to MathML, so that the site needs no script and no network."""

import html
import re

from latex2mathml.converter import convert

_FORMULA = re.compile(r'<(span|div) class="arithmatex">\\[(\[](.*?)\\[)\]]</\1>', re.DOTALL)
_FUNCTION = re.compile(r"\\(?:log|exp|sin|cos|tan|det|deg)(?= [\w\\])")


def on_page_content(page_html, **_):
    def rendered(match):
        # The converter puts no space after the name of a function.
        latex = _FUNCTION.sub(r"\g<0>\\,", html.unescape(match[2]))
        return convert(latex, display="block" if match[1] == "div" else "inline")

    return _FORMULA.sub(rendered, page_html)
