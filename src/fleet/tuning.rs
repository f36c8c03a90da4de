//! The fleet's tuning constants, each with its unit and its reason.
//!
//! A name that ends in `_TURNS` counts turning radii ([`VehicleModel::turn_m`](crate::planning::VehicleModel::turn_m)),
//! so that it suits a mower and a combine alike.

// Estimates of time and energy.

/// Plans raise their estimates of energy by this factor, since falling short costs a whole trip to a charger.
pub const ENERGY_CAUTION: f64 = 1.015;
/// About the length of a headland turn.
pub const HEADLAND_TURN_TURNS: f64 = 4.0;
/// Lining up for a cut into a corner takes as long as this many headland turns more.
pub const CORNER_SHUNTING_HEADLAND_TURNS: f64 = 1.5;
/// A slipping robot plans for this share of its top speeds, less its slip, to have some left to catch up with.
pub const SLIPPING_PACE: f64 = 0.95;
/// The slowest pace that plans use, however bad the slip.
pub const LEAST_PACE: f64 = 0.1;
/// A trip between two rows is about this many times the straight line.
pub const WINDING_BETWEEN_ROWS: f64 = 1.25;
/// Nor is it taken to be more than this many times, whatever the rows' distances from home suggest.
pub const MOST_WINDING: f64 = 5.0;
/// A charger that is a metre further in a straight line is about this much further to drive.
pub const WINDING_BETWEEN_CHARGERS: f64 = 1.3;
/// A way home that has not been found is guessed at this many times the straight line.
pub const WINDING_OF_UNKNOWN_WAY: f64 = 1.4;

// The guard.

/// The way that is really driven may go round robots that have come to rest since it was planned.
pub const DETOUR_FACTOR: f64 = 1.08;
/// The driving that a wait at a spot beside the charger adds.
pub const TO_A_SPOT_TURNS: f64 = 16.0;
/// How long a bay takes to change hands, with a short charge in between.
pub const CHANGEOVER_S: f64 = 60.0;
/// How long walkers may hold up a robot with a lidar on its way home.
pub const HELD_FOR_WALKERS_S: f64 = 120.0;
/// The share of the floor, its way home aside, that waiting and bad luck must leave a robot.
pub const LAST_SHARE_OF_FLOOR: f64 = 0.6;
/// A move to a waiting place must leave this many times the way home from there, and this share of the reserve.
pub const HOME_FACTOR_AFTER_MOVE: f64 = 1.3;
pub const RESERVE_SHARE_AFTER_MOVE: f64 = 0.25;
/// A plug-in controller may stray by a metre for this many metres of free ground, in which backstepping can undo it.
pub const RECOVERY_M_PER_M: f64 = 15.0;
/// However free the ground, it may stray by no more than this share of the body's width.
pub const MOST_STRAY_WIDTHS: f64 = 0.25;

// Searching for paths.

/// What is discovered this near a bay may change how it can be driven into.
pub const NEAR_BAY_TURNS: f64 = 8.0;
/// After this many failed searches in a row, the router no longer searches thoroughly.
pub const DEAD_ENDS_BEFORE_QUICK: u32 = 4;
/// A planner gets its whole budget for this many failed searches, and earns one back with this many successes.
/// Beyond that its budget is divided by this.
pub const FAILURES_AT_FULL_BUDGET: usize = 2;
pub const SUCCESSES_A_FAILURE: usize = 100;
pub const SMALL_BUDGET_DIVISOR: usize = 10;
/// The router is offered this many of the nearest docks. Each more costs it time at every node.
pub const DOCKS_ROUTED_TO: usize = 24;
/// Legs are cut into stages of this many body lengths, which is what traffic claims.
pub const STAGE_LENGTHS: f64 = 1.3;
pub const SHORTEST_STAGE_M: f64 = 0.26;

// Laps.

/// A robot joins or leaves a lap only where it can turn off through this angle. Such places are looked for this far apart.
pub const LAP_TURN_OFF_RAD: f64 = 1.5;
pub const LAP_JUNCTION_TURNS: f64 = 2.0;
/// A lap is cut from its other end if an obstacle stands within this distance of its front.
pub const LAP_BLOCKED_TURNS: f64 = 5.0;
/// A robot that waits for its rows to be opened charges meanwhile, if it holds less than this share.
pub const TOP_UP_WHILE_WAITING_SHARE: f64 = 0.9;

// Rows.

/// How many rows from the front of its list a robot chooses among. The work of ordering them doubles with each.
pub const WINDOW_ROWS: usize = 8;
/// A turn may take this many times the least that it could, and this much more. A longer one is a trip for the router.
pub const TURN_SLACK_FACTOR: f64 = 1.5;
pub const TURN_SLACK_TURNS: f64 = 16.0;
/// Turns within this much of the best so far are kept, in case traffic holds up the best.
pub const RIVAL_TURN_TURNS: f64 = 0.5;
/// How many turns are put to the guard before the robot travels to its first row instead.
pub const TURNS_TRIED: usize = 3;
/// A wait in traffic this long makes it worth trying another row.
pub const LONG_DELAY_S: f64 = 8.0;
/// A robot tries a row again when this share of the crop has been cut since it could not.
pub const RETRY_AFTER_SHARE: f64 = 0.15;
/// At every so many dead ends, one flood of the free ground finds all rows that are cut off.
pub const DEAD_ENDS_A_FLOOD: u32 = 8;
/// The flood looks for free ground this far beyond a row's ends.
pub const BEYOND_ROW_END_M: f64 = 0.5;
/// The cutter runs this far beyond the crop at both ends, besides a tick's travel on the way in.
pub const OVERRUN_M: f64 = 0.05;
/// A robot stops this many body lengths short of an obstacle in its row.
pub const SHORT_OF_OBSTACLE_LENGTHS: f64 = 0.2;
/// If it cannot turn for home there, it tries again from this much further back.
pub const BACK_FROM_OBSTACLE_TURNS: f64 = 1.5;
/// The shortest part of a row that is worth starting on when a charge would allow more, and when it would not.
pub const WORTH_CUTTING_TURNS: f64 = 4.0;
pub const LEAST_CUT_TURNS: f64 = 0.5;
/// How many lengths of a cut are put to the guard.
pub const CUTS_TRIED: u32 = 6;
/// A cut that costs too much loses this many times the metres that the shortfall pays for, and this share more.
pub const SHORTFALL_FACTOR: f64 = 1.05;
pub const SHORTENING_SHARE: f64 = 0.01;
/// A row outlasts a charge if it takes this share of the battery, with the trips to it and from it.
pub const OUTLASTS_CHARGE_SHARE: f64 = 0.95;
/// A robot with no reverse gear leaves a row at this angle, at which its cutter still harvests, and clears it by this.
pub const VEER_RAD: f64 = 0.14;
pub const VEER_CLEARANCE_M: f64 = 0.1;

// Routes.

/// Others may have to wait for a whole leg, so among them a route is driven this far at a time.
pub const LONGEST_SHARED_LEG_TURNS: f64 = 40.0;
/// A leg of a route that is refused is halved, this often at most and down to this length.
pub const ROUTE_HALVINGS: u32 = 8;
pub const SHORTEST_ROUTE_LEG_TURNS: f64 = 0.25;

// Sharing out rows.

/// Rows change hands only to gain this much time, and this share of the time to go, in which forecasts err.
pub const WORTH_TAKING_S: f64 = 10.0;
pub const WORTH_TAKING_SHARE: f64 = 0.01;
/// How many robots, those whose shares end nearest to its own, a working robot trades rows with.
pub const TRADING_PARTNERS: usize = 4;
/// A robot looks for a trade after this many legs. Forecasts drift little in fewer.
pub const LEGS_A_TRADE: u32 = 3;
/// The share of its capacity that a robot usually leaves a charger with when it needs all that it can get.
pub const USUAL_FILL_SHARE: f64 = 0.88;
/// A forecast takes a visit to a charger to gain at least this share of a fill, however far away that is.
pub const LEAST_GAIN_SHARE: f64 = 0.1;
/// A row that takes this share of a fill will have to be left half way.
pub const LONG_ROW_SHARE: f64 = 0.8;
/// With more visits to a charger than this, they are spread so evenly that each is an average one.
pub const MOST_VISITS_PLACED: usize = 6;

// Charging.

/// How often a robot in a bay or a queue thinks again.
pub const GLANCE_S: f64 = 1.0;
/// How often one in a queue looks for a free charger, and for a better place to wait.
pub const LOOK_FOR_CHARGER_S: f64 = 5.0;
pub const LOOK_FOR_SPOT_S: f64 = 10.0;
/// A battery this close to the most that a charger can give it counts as full.
pub const NEARLY_FULL_SHARE: f64 = 0.995;
/// How many of the nearest chargers a robot weighs up.
pub const CHARGERS_WEIGHED: usize = 4;
/// A robot at a waiting place this near a charger queues where it is.
pub const QUEUE_IN_PLACE_TURNS: f64 = 20.0;
/// A waiting robot becomes urgent before it is down to this many times its trip into the bay and this share of its reserve.
pub const URGENT_TRIP_FACTOR: f64 = 1.2;
pub const URGENT_RESERVE_SHARE: f64 = 0.5;
/// A robot can be asked to give up a bay once it holds twice its floor and at least this share of its capacity more.
pub const ENOUGH_TO_WAIT_SHARE: f64 = 0.05;
/// A robot that has too little for its next row charges on by at least this share of its capacity.
pub const LEAST_TOP_UP_SHARE: f64 = 0.02;

// The supply and the day.

/// A charge that waits for cheaper hours is to be done this long before the next shift.
pub const CHARGED_BEFORE_SHIFT_S: f64 = 1200.0;
/// How far a robot looks ahead for hours in which the supply fails it, and the most of its battery that it keeps for them.
pub const LONGEST_LULL_H: usize = 30;
pub const MOST_LULL_SHARE: f64 = 0.6;
/// A robot that gets no charge switches off for good when it has this little time left.
pub const SWITCHES_OFF_BEFORE_S: f64 = 4.0 * CHANGEOVER_S;
/// With all the power that it could use, a harvester would be at work for about this share of the time.
pub const AT_WORK_SHARE: f64 = 0.7;
/// The energy for a job, over that for its cutting.
pub const WITH_TURNS_AND_TRIPS: f64 = 1.1;
/// Under a weak supply, the last charge is for about this long, and any is for this share of the battery.
pub const LAST_STINT_S: f64 = 400.0;
pub const LEAST_STINT_SHARE: f64 = 0.25;
/// A cut is planned to end this long before the shift does.
pub const DONE_BEFORE_BREAK_S: f64 = 5.0;

// The look-ahead policy.

/// Beyond this many rows, work counts only by its energy.
pub const HORIZON_ROWS: usize = 80;
/// How many chargers a plan chooses among.
pub const CHARGERS_PLANNED_FOR: usize = 3;
/// The charge is told apart in this many levels.
pub const CHARGE_LEVELS: usize = 20;
/// Docking, and the bay's changing hands.
pub const DOCKING_S: f64 = 12.0;
/// A plan holds for this many rows, but is made again this many rows before a stop.
pub const ROWS_A_PLAN: usize = 6;
pub const ROWS_BEFORE_STOP: usize = 2;
/// Charge that is got beyond the horizon takes this many times as long as at the best charger, trips included.
pub const LATE_CHARGE_FACTOR: f64 = 1.1;
/// With more than this share of charge, a stop that adds less than this share is never worth its trip.
pub const WELL_CHARGED_SHARE: f64 = 0.6;
pub const LEAST_WORTHWHILE_CHARGE_SHARE: f64 = 0.1;
/// A robot with no plan of its stops charges for this many times the work that is left and this many crossings of the map.
pub const UNPLANNED_CHARGE_FACTOR: f64 = 1.1;
pub const UNPLANNED_CROSSINGS: f64 = 3.0;

// Tanks and carts.

/// Plans take a tank to fill this many times as fast as it does, and leave room for this much more cutting.
pub const TANK_CAUTION: f64 = 1.003;
pub const TANK_CAUTION_WITHOUT_REVERSE: f64 = 1.35;
pub const TANK_SPARE_M: f64 = 3.0;
/// A harvester brakes when its tank has room for no more than this beyond where it can stop. Crop is counted a metre late.
pub const TANK_BRAKING_SPARE_M: f64 = 2.0;
/// A tank under this share is as good as empty: unloading it would not let a longer cut be made.
pub const NEARLY_EMPTY_SHARE: f64 = 0.1;
/// A harvester that is being emptied in mid-row drives on at this share, and the cart takes the rest on the go.
pub const DRIVES_ON_SHARE: f64 = 0.8;
/// From this share on, a harvester gives this much driving for a row in which its spout faces stubble.
pub const SEEKS_STUBBLE_SHARE: f64 = 0.5;
pub const SPOUT_OVER_CROP_TURNS: f64 = 6.0;
/// A harvester that fills up on the first lap backs into the lap beside it, at one of these distances behind.
pub const POCKET_TURNS: [f64; 4] = [6.0, 7.0, 8.0, 9.0];
/// The one that cuts that lap goes up to it, and then backs off this far. Neither stops this near a lap's end.
pub const BACKS_OFF_TURNS: f64 = 11.0;
pub const CLEAR_OF_LAP_END_TURNS: f64 = 20.0;
/// A change of lanes is tried with arcs of so many times the planned radius. A tight one swings the cutter into the fence.
pub const LANE_CHANGE_RADII: [f64; 4] = [2.0, 3.0, 4.5, 7.0];
/// A harvester on its way to charge with at least this share goes by a depot, if that is no further than this off its way.
pub const UNLOADS_ON_THE_WAY_SHARE: f64 = 0.2;
pub const ON_THE_WAY_TURNS: f64 = 25.0;
/// How many rows ahead stops at a depot are planned.
pub const UNLOADING_HORIZON_ROWS: usize = 30;
/// A harvester gives a cart this much longer than it should need, and then goes to a depot itself.
pub const CART_GRACE_S: f64 = 60.0;
/// A cart changes harvesters only to gain about this much.
pub const CART_LOYALTY_S: f64 = 40.0;
/// Where its lane is still being cut, a cart joins the harvester this long before that is due.
pub const ESCORTS_FROM_S: f64 = 100.0;
/// What a cart is taken to need for a charge.
pub const CART_CHARGING_S: f64 = 600.0;
/// Pouring is planned to begin at this share of the tank, which leaves time for a cart that is late.
pub const POURS_FROM_SHARE: f64 = 0.75;
/// A cart drives beside a harvester for this many times as long as the tank takes to empty.
pub const POURING_CAUTION: f64 = 1.08;
/// A cart looks for its lane as far as where the tank is due, so many emptyings more, and this.
pub const LANE_HORIZON_POURS: f64 = 2.0;
pub const LANE_HORIZON_TURNS: f64 = 30.0;
/// A robot that has found no way to an open depot tries again when the others have cut this much more.
pub const RETRIES_DEPOT_TURNS: f64 = 100.0;
/// A shorter stretch of stubble is not worth a meeting.
pub const SHORTEST_LANE_TURNS: f64 = 8.0;
/// A cart that is nearly in the lane joins it this far on.
pub const JOINS_LANE_TURNS: f64 = 2.0;
/// A cart that trails a harvester along a lap moves up when it is this far behind.
pub const TRAILS_WITHIN_TURNS: f64 = 6.0;
/// A cart that would be earlier than this waits at rest, where others can ask it to move.
pub const CART_EARLY_S: f64 = 20.0;
/// A cart stops keeping station when its harvester has stood this long without pouring. That wait is in no timetable, so it must end.
pub const STATION_PATIENCE_S: f64 = 30.0;
/// A cart that follows a harvester moves up when it is this far from where that is heading.
pub const FOLLOWS_WITHIN_TURNS: f64 = 60.0;
/// How often a cart at rest thinks again.
pub const CART_GLANCE_S: f64 = 5.0;
/// Under `look-ahead`, an empty cart charges when it holds less than this share.
pub const CART_CHARGES_BELOW_SHARE: f64 = 0.25;

// Waiting.

/// A leg to a spot or a harvester is not begun if it has to wait longer in traffic. The robot would stand in the way meanwhile.
pub const LONGEST_WAIT_UNDER_WAY_S: f64 = 90.0;
/// The pause after the first setback. It grows with the square of their number, up to the longest.
pub const FIRST_RETRY_S: f64 = 0.5;
pub const LONGEST_RETRY_S: f64 = 16.0;
/// After this many setbacks a robot searches thoroughly for a way round the others, and moves if it is in their way.
pub const SETBACKS_TO_TAKE_CARE: u32 = 2;
/// After this many it tries its other rows first.
pub const SETBACKS_TO_POSTPONE: u32 = 3;
/// After this many it gets out of the way, in case it is part of the jam.
pub const SETBACKS_TO_RETREAT: u32 = 4;
/// A robot that finds no place to park parks where it is after this many, or in a bay after this many.
pub const SETBACKS_TO_PARK: u32 = 2;
pub const SETBACKS_TO_PARK_IN_BAY: u32 = 8;
/// A harvester behind one that waits for a cart holds on this much longer.
pub const STUCK_IN_ECHELON_S: f64 = 600.0;
/// A robot that has not made way in this time cannot: it is parked for good, or shut in.
pub const STUCK_S: f64 = 240.0;
/// How often a robot with nothing to do looks for work.
pub const LOOK_FOR_WORK_S: f64 = 10.0;
/// The distances from its anchor within which a waiting spot is looked for in turn.
pub const SPOT_SEARCH_TURNS: [f64; 4] = [14.0, 30.0, 80.0, 300.0];
/// How many spots are tried, and how many body lengths apart they must be to count as different.
pub const SPOTS_TRIED: usize = 4;
/// A yard reaches this far from a bay.
pub const YARD_TURNS: f64 = 30.0;
pub const SPOTS_APART_LENGTHS: f64 = 2.0;
/// A robot that will queue leaves its way home this far before it is level with its spot.
pub const PULL_OFF_TURNS: f64 = 3.0;
/// The planner gets this many nodes for that short path.
pub const PULL_OFF_NODES: usize = 200;
/// A waiting robot keeps this share of its width clear of a path that another has asked for.
pub const WANTED_CLEARANCE_WIDTHS: f64 = 0.3;
/// The lane that a waiting robot leaves, in widths of the widest, and the room round a bay.
pub const LANE_WIDTHS: f64 = 1.6;
pub const BAY_ROOM_TURNS: f64 = 2.5;
/// A spot by the edge is this many body widths from it, so that the tail can swing as the robot pulls out.
pub const EDGE_SPOT_WIDTHS: f64 = 1.3;
/// The room before and behind a waiting robot, in which another can swerve round it.
pub const SWERVE_TURNS: f64 = 1.5;
