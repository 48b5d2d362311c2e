-- In each slot, the energy left for generic customers and their losses, and the scale on those losses that matches it.
-- Law: Central Networks' 2010 statement, Appendix B
-- Key: scenario, slot
-- When: loss_classes
with latest as (
    select scenario, slot, flow, level, mwh, factor
    from loss_energy
    join settlement_runs using (run)
    qualify
        rank() over (partition by scenario, month, slot, flow, level, name order by settlement_runs.position desc) = 1
)

select
    scenario,
    slot,
    fsum(case latest.flow
        when 'gsp_take' then latest.mwh
        when 'generation' then latest.mwh * latest.factor
        when 'site_specific_demand' then -latest.mwh * latest.factor
        else 0
    end) as residual_mwh,
    fsum(if(latest.flow = 'generic_demand', latest.mwh, 0)) as metered_mwh,
    (residual_mwh - metered_mwh)
    / fsum(if(latest.flow = 'generic_demand', latest.mwh * (loss_classes.initial_factor - 1), 0)) as loss_scale,
    list(latest.level order by latest.level, latest.mwh) filter (where latest.flow = 'generic_demand') as levels,
    list(latest.mwh order by latest.level, latest.mwh) filter (where latest.flow = 'generic_demand') as level_mwh
from latest
left join loss_classes using (scenario, slot, level)
group by scenario, slot
