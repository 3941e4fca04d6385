"""The two problems of single homing within one of dual homing."""

from assignopt.problems import CellInstance, DualHomingInstance


def single_homings(instance: DualHomingInstance) -> tuple[CellInstance, CellInstance]:
    """Q and Q′ of Salomão 2005, section 2.5.3."""
    return (
        CellInstance(instance.cabling, instance.volume, instance.capacity, instance.handoff),
        CellInstance(instance.cabling, instance.volume2, instance.capacity, instance.handoff2),
    )
