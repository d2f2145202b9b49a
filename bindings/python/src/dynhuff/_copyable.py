"""Support for the copy module."""

from typing import Self


class Copyable:
    """Gives the copy module the class's own copy method, which clones the native object."""

    def copy(self) -> Self:
        raise NotImplementedError

    def _twin(self, **replaced: object) -> Self:
        twin = object.__new__(type(self))
        vars(twin).update(vars(self), **replaced)
        return twin

    def __copy__(self) -> Self:
        return self.copy()

    def __deepcopy__(self, _: object) -> Self:
        return self.copy()
