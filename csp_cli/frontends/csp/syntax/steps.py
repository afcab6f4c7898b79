"""Feeds tokens to Lark's LALR parser, and remembers its steps so as to repeat them quickly.

What Lark does with a token depends only on the token's terminal and on its stack of states. So it
is asked once for each such pair, and after that the same reductions are made without it.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

import cython
from cython.cimports.csp_cli.frontends.csp.syntax.tree import Token

# A rule's callback, and how many values it takes.
Reduction = tuple[Callable[[list[Any]], Any], int]


def parsed(state: Any, tokens: Iterable[Token], last: Token) -> Any:
    """`state` is a fresh ParserState of Lark's, which raises its usual errors."""
    recorder = Recorder(state)
    stack: Stack = recorder.stacks[0]
    values: list[Any] = state.value_stack
    token: Token
    step: Step
    for token in tokens:
        known = stack.steps.get(token.type)
        if known is None:
            stack = recorder.feed(stack, token)
            continue
        step = known
        for callback, count in step.reductions:
            first: cython.Py_ssize_t = len(values) - cython.cast(cython.Py_ssize_t, count)
            value = callback(values[first:])
            if first == len(values):
                values.append(value)
            else:
                values[first] = value
                while len(values) > first + 1:
                    values.pop()
        values.append(token)
        stack = step.after
    recorder.restore(stack)
    result = state.feed_token(last, is_end=True)
    values.clear()  # The recorder and the state are a cycle, which would keep the tree alive.
    return result


@cython.final
@cython.cclass
class Stack:
    """A stack of Lark's states, as its top one and the stack below. Equal stacks are one object."""

    top = cython.declare(object, visibility="readonly")
    below = cython.declare(object, visibility="readonly")
    depth = cython.declare(cython.Py_ssize_t, visibility="readonly")
    steps: dict[str, Step]  # by terminal
    longer: dict[Any, Stack]  # by state

    def __init__(self, top: Any, below: Any) -> None:
        self.top, self.below, self.depth = top, below, 0 if below is None else below.depth + 1
        self.steps, self.longer = {}, {}

    def pushed(self, top: Any) -> Stack:
        if top not in self.longer:
            self.longer[top] = Stack(top, self)
        return self.longer[top]


@cython.final
@cython.cclass
class Step:
    reductions: list[Reduction]
    after: Stack

    def __init__(self, reductions: list[Reduction], after: Stack) -> None:
        self.reductions, self.after = reductions, after


class Recorder:
    """Stands in for the parser's callbacks, and notes those that are called."""

    def __init__(self, state: Any) -> None:
        self._state, self._callbacks = state, state.parse_conf.callbacks
        state.parse_conf.callbacks = self
        self.stacks = [Stack(state.state_stack[0], None)]  # one for each of Lark's states
        self._reductions: list[Reduction] = []
        self._callback: Any = None

    def __contains__(self, terminal: str) -> bool:
        return False

    def __getitem__(self, rule: Any) -> Callable[[list[Any]], Any]:
        self._callback = self._callbacks[rule]
        return self._reduce

    def feed(self, stack: Stack, token: Token) -> Stack:
        self.restore(stack)
        self._reductions = []
        self._state.feed_token(token)
        for top in self._state.state_stack[len(self.stacks) :]:
            self.stacks.append(self.stacks[-1].pushed(top))
        stack.steps[token.type] = Step(self._reductions, self.stacks[-1])
        return self.stacks[-1]

    def restore(self, stack: Any) -> None:
        """Give Lark this stack of states."""
        missing = []
        while stack.depth >= len(self.stacks) or self.stacks[stack.depth] is not stack:
            missing.append(stack)
            stack = stack.below
        self.stacks[stack.depth + 1 :] = missing[::-1]
        self._state.state_stack[stack.depth + 1 :] = [each.top for each in reversed(missing)]

    def _reduce(self, parts: list[Any]) -> Any:
        del self.stacks[len(self._state.state_stack) :]
        count, only = len(parts), parts[0] if len(parts) == 1 else None
        value = self._callback(parts)
        if value is not only:  # Most rules just pass their one part up.
            self._reductions.append((self._callback, count))
        return value
