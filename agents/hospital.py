"""A hospital, which takes over patients as its bays allow."""

from collections import deque
from typing import TYPE_CHECKING

from mesa.discrete_space import FixedAgent

from .service import Service

if TYPE_CHECKING:
    from .ambulance import Ambulance


class Hospital(FixedAgent):
    model: Service

    def __init__(self, model: Service, index: int, bays: float) -> None:
        super().__init__(model)
        site = model.scenario.region.hospitals[index]
        self.index = index
        self.name = site.name
        self.zone = site.zone
        self.cell = model.cells[site.zone]
        self.bays = bays
        self.in_bays: list[Ambulance] = []
        self.queue: deque[Ambulance] = deque()

    def receive(self, ambulance: "Ambulance") -> None:
        self.queue.append(ambulance)
        if len(self.in_bays) >= self.bays:
            ambulance.wait_for_bay()
        self.admit()

    def release(self, ambulance: "Ambulance") -> None:
        self.in_bays.remove(ambulance)
        self.admit()

    def admit(self) -> None:
        """Fill the free bays, first come first served."""
        while self.queue and len(self.in_bays) < self.bays:
            ambulance = self.queue.popleft()
            self.in_bays.append(ambulance)
            ambulance.hand_over()
