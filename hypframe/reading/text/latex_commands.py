"""What LaTeX commands stand for."""

from __future__ import annotations


def _each(names: str, meaning: str) -> dict[str, str]:
    return dict.fromkeys(_commands(names), meaning)


def _commands(names: str) -> frozenset[str]:
    return frozenset(f"\\{name}" for name in names.split())


SYMBOLS = {
    **_each("cdot times ast", "*"),
    **_each("div", "/"),
    **_each("ge geq geqslant", ">="),
    **_each("le leq leqslant", "<="),
    **_each("gt", ">"),
    **_each("lt", "<"),
    **_each("ne neq", "!="),
    **_each("equiv coloneqq", "="),
    **_each("dots ldots cdots dotsc", " ... "),
    **_each("bmod", " mod "),
    **_each("mod pmod", " modulo "),
    **_each("forall", " for "),
    **_each("in", " in "),
    **_each("infty", " ∞ "),
    **_each("ell", " ell"),
    **_each("lfloor", "floor("),
    **_each("lceil", "ceiling("),
    **_each("lvert", "abs("),
    **_each("rfloor rceil rvert", ")"),
    **_each("{ lbrace", "{"),
    **_each("} rbrace", "}"),
}

# The texts before, between and after the arguments.
TEMPLATES = {
    **dict.fromkeys(_commands("frac dfrac tfrac cfrac"), ("((", ")/(", "))")),
    **dict.fromkeys(_commands("binom dbinom tbinom"), ("binomial(", ",", ")")),
}
INFIX = {r"\over": ("((", ")/(", "))"), r"\choose": ("binomial(", ",", ")")}

BLANKS = _commands(", ; : ! > enspace thinspace space") | {"\\ ", "\\\n"}
BREAKS = _commands("quad qquad newline cr \\")
SIZES = _commands("left right big Big bigg Bigg bigl bigr Bigl Bigr biggl biggr Biggl Biggr")
STYLES = _commands("displaystyle textstyle limits nolimits nonumber notag rm it")
WORDS = _commands("text textrm textit textbf mbox mathrm mathit mathbf mathsf mathbb Bbb operatorname")
OPERATORS = {
    *((style, name) for style in _commands("mathbb Bbb") for name in "PV"),
    *((style, "E") for style in _commands("mathbb Bbb mathrm mathbf mathsf text")),
}
ACCENTS = _commands("bar hat tilde widehat widetilde")
NAMED_OPERATORS = _commands("Pr det dim deg Re Im")
WEIGHTY_WORDS = {"not", "no", "except", "unless", "until", "only", "times", "plus", "minus", "twice", "mod", "modulo"}
DROPPED = _commands("label tag hspace phantom")
DISPLAYS = frozenset(
    name[1:]
    for name in _commands("equation align aligned alignat alignedat gather gathered eqnarray split multline array")
)
