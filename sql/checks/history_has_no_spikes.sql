-- No half hour stands far above its neighbours.
-- Checks: history_spikes
-- Severity: warning
select
    scenario,
    'settlement/' as file,
    format(
        '{} has a spike of {:g} kWh on {}, period {}, beside at most {:g}. It is used, and one bad reading at the '
        || 'maximum moves both factors: check it.',
        user_type, kwh, settlement_date, settlement_period, neighbour_kwh
    ) as message
from history_spikes
qualify
    row_number() over (partition by scenario, user_type order by kwh desc, settlement_date asc, settlement_period asc)
    <= 3
