"""How data shows itself in a terminal and in a notebook."""

from html import escape


class Summarized:
    """Gives a class both representations from one list of facts."""

    def facts(self) -> dict[str, object]:
        """What a reader wants to know first, by label."""
        raise NotImplementedError

    def __repr__(self) -> str:
        facts = ", ".join(f"{label}: {value}" for label, value in self.facts().items())
        return f"<{type(self).__name__} {facts}>"

    def _repr_html_(self) -> str:
        rows = "".join(
            f"<tr><th>{escape(label)}</th><td>{escape(str(value))}</td></tr>"
            for label, value in self.facts().items()
        )
        # The classes keep a notebook from typesetting names such as $a$.
        return (
            '<table class="tex2jax_ignore mathjax_ignore">'
            f"<caption>{type(self).__name__}</caption>{rows}</table>"
        )
