"""The same microgrid in Microgrids.py, whose generator stands for the tie line. It cannot export."""

import microgrids

# Its battery has one loss factor a: it stores (1 - a) of a charge and draws (1 + a) for a discharge.
LOSS_FACTOR = 0.05
SAME_BATTERY = {"charge_efficiency": 1 - LOSS_FACTOR, "discharge_efficiency": 1 / (1 + LOSS_FACTOR)}


def peer_microgrid(profiles, wind_kw, pv_kw, battery_kwh, import_limit_kw, c_rate=0.5, soc_min=0.1):
    return microgrids.Microgrid(
        microgrids.Project(timestep=1.0),
        profiles.load_kw,
        microgrids.DispatchableGenerator(import_limit_kw, 0, 1, 1, 1, 1, 1e9),
        microgrids.Battery(battery_kwh, 1, 1, 15, 3000, c_rate, c_rate, LOSS_FACTOR, soc_min, soc_min),
        {
            "wind": microgrids.WindPower(wind_kw, profiles.wind_pu, 1, 1, 25),
            "pv": microgrids.Photovoltaic(pv_kw, profiles.pv_pu, 1, 1, 25, derating_factor=1.0),
        },
    )
