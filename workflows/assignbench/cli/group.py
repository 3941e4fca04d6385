"""What all commands share: lazy loading, the guard of inputs, and one message for bad input."""

import importlib
from typing import Any

import click


class Refusal(click.ClickException):
    exit_code = 2


class Commands(click.Group):
    """`lazy` maps each command to its module and its summary, so that `--help` imports nothing."""

    def __init__(self, *args: Any, lazy: dict[str, tuple[str, str]] | None = None, **kwargs: Any):
        super().__init__(*args, **kwargs)
        self._lazy = lazy or {}
        for name, (_, summary) in self._lazy.items():
            self.add_command(click.Command(name, short_help=summary))

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def resolve_command(
        self, ctx: click.Context, args: list[str]
    ) -> tuple[str | None, click.Command | None, list[str]]:
        name, command, rest = super().resolve_command(ctx, args)
        if name in self._lazy:
            members = vars(importlib.import_module(f"assignbench.cli.{self._lazy[name][0]}"))
            command = next(
                c for c in members.values() if isinstance(c, click.Command) and c.name == name
            )
        return name, command, rest

    def invoke(self, ctx: click.Context) -> Any:
        from assignopt.errors import InputError, WriteError
        from assignopt.formats.guard import guarding

        try:
            with guarding():
                return super().invoke(ctx)
        except WriteError as error:
            raise click.ClickException(str(error)) from None
        except InputError as error:
            raise Refusal(str(error)) from None
        except BrokenPipeError:
            raise
        except OSError as error:  # a full disk or a forbidden folder is no bug to trace
            raise click.ClickException(str(error)) from None
