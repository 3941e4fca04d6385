"""A command whose `--instances` takes several words."""

import click


class SeveralInstances(click.Command):
    def parse_args(self, ctx: click.Context, args: list[str]) -> list[str]:
        words: list[str] = []  # with `--instances` before each instance, as Click wants it
        among_instances = False
        for word in args:
            if word.startswith("-"):
                among_instances = word.partition("=")[0] == "--instances"
            elif among_instances and words[-1] != "--instances":
                words.append("--instances")
            words.append(word)
        return super().parse_args(ctx, words)
