"""The operators of the genetic algorithm. A chromosome holds each cell's switch."""

from typing import NamedTuple

import numpy as np

from assignopt.arrays import Floats, Ints
from assignopt.cells.form import Network
from assignopt.cells.search.gains import IMPROVEMENT, Table, copy_into, move, overload
from assignopt.jit import kernel


class Judge(NamedTuple):
    """Values a chromosome by moving one table to it, which is quick when few genes differ."""

    table: Table
    values: Floats
    """The cost of the table's assignment, and that of `best`."""
    best: Ints
    """The best feasible chromosome that it has seen."""
    price: float
    """The penalty on a unit of overload."""


@kernel
def rate(network: Network, judge: Judge, chromosomes: Ints, fitness: Floats) -> None:
    """Set each chromosome's fitness: its cost and its penalty, so less is fitter."""
    table, values = judge.table, judge.values
    assigned = table.switch
    for index in range(len(chromosomes)):
        for cell in range(len(assigned)):
            if assigned[cell] != chromosomes[index, cell]:
                values[0] += move(network, table, cell, chromosomes[index, cell])
        excess = overload(network, table)
        if excess == 0 and values[0] < values[1] - IMPROVEMENT:
            values[1] = values[0]
            copy_into(judge.best, assigned)
        fitness[index] = values[0] + judge.price * excess


@kernel
def evolve(
    network: Network,
    judge: Judge,
    population: Ints,
    fitness: Floats,
    mutation: float,
    generations: int,
    rng: np.random.Generator,
) -> None:
    """Random pairs have two children each, by one-point crossover. A child may mutate one gene."""
    (size, cells), switches = population.shape, len(network.limit)
    children, rating = np.empty_like(population), np.empty_like(fitness)
    mother = father = point = 0
    for _ in range(generations):
        for child in range(size):
            if child % 2 == 0:
                mother, father = int(rng.random() * size), int(rng.random() * size)
                point = 1 + int(rng.random() * (cells - 1))
            copy_into(children[child, :point], population[mother, :point])
            copy_into(children[child, point:], population[father, point:])
            mother, father = father, mother
            if rng.random() < mutation:
                children[child, int(rng.random() * cells)] = int(rng.random() * switches)
        rate(network, judge, children, rating)
        select(population, fitness, children, rating)


@kernel
def select(population: Ints, fitness: Floats, newcomers: Ints, rating: Floats) -> None:
    """Keep the fittest of both. A newcomer as fit as a member is taken for a copy, and left out."""
    for newcomer in range(len(rating)):
        worst, copy = 0, False
        for member in range(len(fitness)):
            copy |= abs(fitness[member] - rating[newcomer]) <= IMPROVEMENT
            if fitness[member] > fitness[worst]:
                worst = member
        if rating[newcomer] < fitness[worst] and not copy:
            fitness[worst] = rating[newcomer]
            copy_into(population[worst], newcomers[newcomer])
