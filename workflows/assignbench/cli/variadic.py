"""A command whose `--instances` and `--held-out` take several words."""

import click


class SeveralInstances(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        words: list[str] = []  # with the option before each instance, as Click wants it
        option = ""
        for word in args:
            if word.startswith("-"):
                option = word.partition("=")[0]
            elif option in ("--instances", "--held-out") and words[-1] != option:
                words.append(option)
            words.append(word)
        return super().parse_args(ctx, words)
