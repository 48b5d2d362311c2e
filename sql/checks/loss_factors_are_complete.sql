-- Each class and site has one possible factor in every slot, and each LLFC names one of them.
-- Checks: loss_factors
-- Severity: error
with expected as (
    select distinct scenario, loss_factors.name, loss_slots_used.band as slot
    from loss_factors
    join loss_slots_used using (scenario)
)

select
    scenario,
    case
        when
            expected.slot is null
            then format('{} has the slot {}, which is not one of the time slots. Correct its name.', name, slot)
        when loss_factors.basis is null then format('{} has no row for the slot {}. Add one.', name, slot)
        when
            loss_factors.basis like 'generic EHV%'
            then
                format(
                    '{} has under a year of data, but there is no generic EHV factor. Add it to loss_classes.csv.', name
                )
        else
            format(
                'The factor of {} in the slot {} is not between 0.5 and 2. Check its load, losses and energy.',
                name,
                slot
            )
    end as message,
    if(name in ('LV', 'HV', 'EHV'), 'loss_classes', 'loss_sites') as input_table
from expected
full join loss_factors using (scenario, name, slot)
where expected.slot is null or not coalesce(loss_factors.factor between 0.5 and 2, false)
union all
select scenario, format('LLFC {} names {}, which is neither a class nor a site. Correct it.', llfc, name), 'loss_llfcs'
from loss_llfcs
anti join loss_factors using (scenario, name)
