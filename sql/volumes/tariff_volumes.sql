-- The forecast volume behind each component of each tariff, undiscounted. Zero volumes have no row.
-- Law: Schedule 16 ¶52
-- Key: scenario, tariff, component
with quantities as (
    select
        scenario,
        tariff,
        volume,
        quantity
    from volumes
    unpivot (
        quantity for volume in (
            rate_1_mwh, rate_2_mwh, rate_3_mwh, mpans, capacity_kva, exceeded_capacity_kva, reactive_mvarh
        )
    )
    where quantity > 1e-9  -- A spreadsheet leaves ±3e-17 where it means zero.
)

select
    quantities.scenario,
    tariff,
    component,
    user_type,
    tariff_list.band,
    boundary,
    boundaries.is_higher,  -- Whether the tariff is at one of the five boundaries outside the CDCM's target.
    quantities.quantity  -- MWh, MPANs, kVA or MVArh, as the component requires.
from quantities
join components using (volume)
join tariff_list using (tariff)
join boundaries using (boundary)
join user_type_components using (user_type, component)
