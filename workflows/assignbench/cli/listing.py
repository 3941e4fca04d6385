"""`assignbench list`."""

from collections.abc import Iterator
from pathlib import Path

import click

from assignbench.cli import options
from assignbench.instances.catalog import CATALOG
from assignbench.suites.model import BUILT_IN, load_suite
from assignbench.variants.options import defaults
from assignbench.variants.registry import Registry


@click.command("list")
@click.argument("what", required=False, type=click.Choice(["variants", "instances", "suites"]))
@options.plugin
def listing(what: str | None, plugins: tuple[Path, ...]) -> None:
    """List the variants with their options, the instances, the suites, or all three."""
    sections = {"instances": _instances(), "suites": _suites(), "variants": _variants(plugins)}
    chosen = [what] if what else list(sections)
    click.echo("\n\n".join("\n".join(sections[name]) for name in chosen))


def _variants(plugins: tuple[Path, ...]) -> Iterator[str]:
    variants = sorted(Registry(plugins).variants.values(), key=lambda v: v.problem != "gap")
    width = max(len(variant.name) for variant in variants)
    yield f"{'variant':<{width}}  {'problem':<11}  summary, and options with their defaults"
    for variant in variants:
        yield f"{variant.name:<{width}}  {variant.problem:<11}  {variant.summary}"
        if settings := " ".join(f"{key}={value}" for key, value in defaults(variant).items()):
            indent = " " * (width + 17)
            yield click.wrap_text(settings, 100, indent, indent)


def _instances() -> Iterator[str]:
    yield "instance  agents  tasks  sense  optimum, or its best known bounds"
    for entry in CATALOG.values():
        value = entry.lower if entry.lower == entry.upper else f"{entry.lower} to {entry.upper}"
        yield f"{entry.name:<8}  {entry.agents:>6}  {entry.tasks:>5}  {entry.sense:<5}  {value}"
    yield "Generated, in any size: gen-c05100, gen-gap7-1, n060m4, qp-n060m4, dual-n060m4"


def _suites() -> Iterator[str]:
    yield "suite  description"
    for name in BUILT_IN:
        yield f"{name:<5}  {load_suite(name)[1].description}"
