"""The two ways a calculation declines to give a number."""

Location = tuple[str | int, ...]


class InputError(ValueError):
    """Input that cannot be used. `location` is the path to the field, and `reason` says what is wrong with it."""

    def __init__(self, reason: str, *location: str | int) -> None:
        super().__init__(reason, *location)
        self.reason = reason
        self.location: Location = location

    def __str__(self) -> str:
        place = " > ".join(f"row {part + 1}" if isinstance(part, int) else part for part in self.location)
        return f"{place}: {self.reason}" if place else self.reason

    def within(self, *location: str | int) -> "InputError":
        return InputError(self.reason, *location, *self.location)


class Ambiguous(InputError):
    """A file that can be read in more than one way. The reading option named `option` settles it."""

    def __init__(self, reason: str, option: str, values: str) -> None:
        super().__init__(reason)
        self.option, self.values = option, values


class OutOfScope(Exception):
    """Valid input that lies beyond a rule's range. The message names the limit."""
