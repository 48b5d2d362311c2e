"""The contract of every table that a study can hold."""

from data_contracts.contract import Contract
from data_contracts.inputs import (
    discounts,
    ehv,
    losses,
    network,
    parameters,
    pcdm,
    revenue,
    review,
    services,
    sites,
    time_bands,
    volumes,
)

_MODULES = (parameters, network, services, time_bands, volumes, discounts, pcdm, revenue, sites, review, ehv, losses)

INPUTS: dict[str, Contract] = {contract.name: contract for module in _MODULES for contract in module.CONTRACTS}
