-- The value of the service assets that each user type needs.
-- Law: Schedule 16 ¶64
-- Key: scenario, user_type
with models as (
    select
        scenario,
        service_model_use.user_type,
        fsum(service_model_use.weight * service_models.cost_gbp) as cost_gbp
    from service_model_use
    join service_models using (scenario, model)
    group by scenario, service_model_use.user_type
)

select
    scenario,
    user_type,
    coalesce(models.cost_gbp, 0) as service_gbp,  -- For each MPAN; for unmetered supplies, for each MWh a year.
    service_gbp * if(user_types.metering = 'unmetered', volumes.units_mwh, volumes.mpans) as service_assets_gbp
from user_type_volumes as volumes
join user_types using (user_type)
left join models using (scenario, user_type)
