//! What machines, chargers and energy cost.

use serde::{Deserialize, Serialize};

use super::schema::is_default;

/// What sizing and offers reckon with, in any one currency. No run reads it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Prices {
    pub currency: String,
    /// What the robot is sold as.
    pub model: String,
    /// Without its battery.
    pub robot: f64,
    pub battery_kwh: f64,
    pub charger: f64,
    /// With its battery.
    pub cart: f64,
    /// A kilowatt of the `supply`'s grid connection.
    pub connection_kw: f64,
    /// The batteries on offer. Empty for sizes around the first robot's.
    #[serde(skip_serializing_if = "is_default")]
    pub batteries_wh: Vec<f64>,
    /// A kilowatt-hour from a charger.
    pub energy_kwh: f64,
    /// The hours of work over which the fleet is written off.
    pub life_h: f64,
}

impl Default for Prices {
    fn default() -> Self {
        let (robot, battery_kwh, charger, cart) = (15_000.0, 600.0, 2500.0, 10_000.0);
        let (currency, model, batteries_wh) = Default::default();
        Self {
            currency,
            model,
            robot,
            battery_kwh,
            charger,
            cart,
            connection_kw: 200.0,
            batteries_wh,
            energy_kwh: 0.25,
            life_h: 5000.0,
        }
    }
}
