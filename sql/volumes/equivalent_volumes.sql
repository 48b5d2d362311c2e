-- Each all-the-way tariff's volume, with its LDNO LV and HV volumes added at their discounted weight.
-- Law: Schedule 16 ¶52A-53
-- Key: scenario, user_type, band, component
select
    scenario,
    tariff_volumes.user_type,
    tariff_volumes.band,
    tariff_volumes.component,
    fsum(
        tariff_volumes.quantity
        * (1 - if(tariff_volumes.component = 'fixed', discounts.fixed_discount, discounts.other_discount))
    ) as quantity,  -- MWh, MPANs, kVA or MVArh, as the component requires.
    fsum(tariff_volumes.quantity) as undiscounted_quantity
from tariff_volumes
join tariff_discounts as discounts using (scenario, tariff)
where not tariff_volumes.is_higher
group by scenario, tariff_volumes.user_type, tariff_volumes.band, tariff_volumes.component
