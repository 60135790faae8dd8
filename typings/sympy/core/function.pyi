from sympy import Function, _Value

class AppliedUndef(Function):
    name: str
    @property
    def func(self) -> UndefinedFunction: ...

class UndefinedFunction:
    __name__: str
    name: str
    def __call__(self, *args: _Value) -> AppliedUndef: ...
