-- The line loss factor of each generic class and each site, in each slot, beside last year's.
-- Law: Central Networks' 2010 statement, Appendix B
-- Key: scenario, name, slot
-- When: loss_sites, loss_classes
with generic as (
    select
        scenario,
        loss_classes.level as name,
        slot,
        spreadsheet_round(1 + loss_balances.loss_scale * (loss_classes.initial_factor - 1), 3) as factor
    from loss_classes
    left join loss_balances using (scenario, slot)
),

factors as (
    select scenario, name, slot, 'generic' as basis, 'SVA' as registration, factor from generic
    union all
    select
        scenario,
        sites.site,
        slot,
        if(sites.months_of_data < 12, 'generic EHV: under a year of data', 'site-specific'),
        sites.registration,
        if(
            sites.months_of_data < 12,
            ehv.factor,
            spreadsheet_round(1 + (sites.losses_with_mw - sites.losses_without_mw) / sites.load_mw, 3)
        )
    from loss_sites as sites
    left join (
        from generic
        where name = 'EHV'
    ) as ehv
        using (scenario, slot)
)

select
    scenario,
    name,
    slot,
    factors.factor,
    factors.basis,
    factors.registration,
    previous.factor as previous_factor,
    if(
        factors.factor = previous.factor, 0, round((factors.factor - 1) / (previous.factor - 1) - 1, 9)
    ) as change_in_loss,  -- Of the factor less 1.
    coalesce(
        if(factors.registration = 'CVA', change_in_loss not between -0.5 and 1, abs(change_in_loss) > 0.2), false
    ) as is_flagged
from factors
left join previous_loss_factors as previous using (scenario, name, slot)
