"""What stands around pasted formulas and says nothing about them: lead-ins, signatures and prompts."""

from __future__ import annotations

import re

_MONTH = "(?:Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec)"
_AUTHOR_AND_DATE = rf"[^\n=()\[\]]{{2,80}}, {_MONTH} \d\d? \d{{4}}"
_WORDS_TO_END = r"(?:[^\n\d=]*$)?"
_AROUND = re.compile(
    "|".join(
        (
            rf"(?<=[.\s])\s?-\s(?=_?[^\W\d]){_AUTHOR_AND_DATE}\.?{_WORDS_TO_END}",  # the signature of an OEIS formula
            rf"\[{_AUTHOR_AND_DATE}\]\.?",
            r"\((?:Start|End)\)",
            r"^[ \t]*(?:%[A-Z]\sA\d{6}|In\[\d+\]:=|Out\[\d+\]=|\(%i\d+\)|>(?:>>)?(?= ))",
        )
    ),
    re.MULTILINE,
)
# Words before a colon; or, without one, what the OEIS puts before a recurrence.
_LEAD_IN = re.compile(
    r"^[ \t]*(?:(?!(?i:for|if|when)\b|[^:\n]{0,100}\b(?:even|odd)\b)[^\W\d][\w .,'-]{0,100}:(?!=)[ \t]*)*"
    r"(?:(?:Conjecture )?D-finite with recurrence\b:?)?",
    re.MULTILINE,
)


def without_signatures(text: str) -> str:
    """Every other character keeps its place."""
    return _AROUND.sub(_blank, text)


def without_lead_ins(text: str) -> str:
    return _LEAD_IN.sub(_blank, text)


def _blank(match: re.Match[str]) -> str:
    return " " * len(match[0])
