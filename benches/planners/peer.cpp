// OMPL on one of the benchmark's maps, with Windrow's default car. `race.py` builds and feeds it.
//
//   peer rrt-connect|rrt-star SECONDS < problem    a line for each pose: length in metres, time in microseconds
//   peer check 0 < problem                         how many of the poses collide
//
// A problem is four counted lists: outlines (the ground first), discs, docks and poses.

#include <ompl/base/ProblemDefinition.h>
#include <ompl/base/goals/GoalStates.h>
#include <ompl/base/spaces/ReedsSheppStateSpace.h>
#include <ompl/geometric/PathGeometric.h>
#include <ompl/geometric/planners/rrt/RRTConnect.h>
#include <ompl/geometric/planners/rrt/RRTstar.h>

#include <algorithm>
#include <complex>
#include <cstdio>
#include <ctime>
#include <iostream>

using namespace ompl;
using Point = std::complex<double>;

constexpr double AHEAD_M = 1.9, BEHIND_M = 0.4, HALF_WIDTH_M = 0.6, REACH_M = 2.0;
const double TURN_RADIUS_M = 1.5 / std::tan(40 * M_PI / 180);
constexpr double CHECK_EVERY_M = 0.1, TILE_M = 1.0;

// A side of an outline, or a disc: a side of no length with a radius.
struct Shape {
    Point from, to;
    double radius_m;

    double distanceTo(Point point) const {
        Point along = to - from;
        double share = radius_m > 0 ? 0 : std::clamp(((point - from) / along).real(), 0.0, 1.0);
        return std::abs(from + share * along - point) - radius_m;
    }

    bool touchesBody(Point at, Point facing) const {
        Point a = (from - at) * std::conj(facing), b = (to - at) * std::conj(facing);
        if (radius_m > 0) {
            Point nearest(std::clamp(a.real(), -BEHIND_M, AHEAD_M), std::clamp(a.imag(), -HALF_WIDTH_M, HALF_WIDTH_M));
            return std::norm(a - nearest) <= radius_m * radius_m;
        }
        // Clips the side to the body's length and then to its width.
        double enters = 0, leaves = 1;
        auto clip = [&](double start, double end, double low, double high) {
            if (std::max(start, end) < low || std::min(start, end) > high) return false;
            if (start == end) return true;
            double one = (low - start) / (end - start), other = (high - start) / (end - start);
            enters = std::max(enters, std::min(one, other));
            leaves = std::min(leaves, std::max(one, other));
            return enters <= leaves;
        };
        return clip(a.real(), b.real(), -BEHIND_M, AHEAD_M) && clip(a.imag(), b.imag(), -HALF_WIDTH_M, HALF_WIDTH_M);
    }
};

// Each tile lists the shapes that a body on it could touch, so most checks test none.
class Ground {
  public:
    double width_m = 0, height_m = 0;

    explicit Ground(std::vector<Shape> all) {
        for (const Shape &shape : all) {
            width_m = std::max(width_m, shape.from.real());
            height_m = std::max(height_m, shape.from.imag());
        }
        columns = width_m / TILE_M + 1;
        tiles.resize(columns * size_t(height_m / TILE_M + 1));
        for (size_t number = 0; number < tiles.size(); number++) {
            Point centre = TILE_M * Point(number % columns + 0.5, number / columns + 0.5);
            bool isOutside = true, isCrossed = false;
            for (const Shape &shape : all) {
                double distance_m = shape.distanceTo(centre);
                if (distance_m < REACH_M + TILE_M * M_SQRT1_2) tiles[number].near.push_back(shape);
                isCrossed |= std::abs(distance_m) < TILE_M * M_SQRT1_2;
                // The even-odd rule. A wall is an outline of two sides, which cancel.
                Point a = shape.from - centre, b = shape.to - centre;
                bool spans = (a.imag() > 0) != (b.imag() > 0);
                isOutside ^= distance_m < 0 || (spans && ((std::conj(a) * b).imag() > 0) == (b.imag() > 0));
            }
            tiles[number].isSolid = isOutside && !isCrossed;
        }
    }

    bool holds(Point at, double heading_rad) const {
        if (at.real() < 0 || at.imag() < 0 || at.real() > width_m || at.imag() > height_m) return false;
        const Tile &tile = tiles[size_t(at.imag() / TILE_M) * columns + size_t(at.real() / TILE_M)];
        if (tile.isSolid || tile.near.empty()) return !tile.isSolid;
        Point facing = std::polar(1.0, heading_rad);
        auto touches = [&](const Shape &shape) { return shape.touchesBody(at, facing); };
        return std::none_of(tile.near.begin(), tile.near.end(), touches);
    }

  private:
    struct Tile {
        std::vector<Shape> near;
        bool isSolid;
    };
    size_t columns;
    std::vector<Tile> tiles;
};

double number() {
    double value = 0;
    std::cin >> value;
    return value;
}

Point point() {
    double x = number();
    return {x, number()};
}

std::vector<Shape> readShapes() {
    std::vector<Shape> shapes;
    for (int outlines = number(); outlines > 0; outlines--) {
        std::vector<Point> corners(static_cast<size_t>(number()));
        std::generate(corners.begin(), corners.end(), point);
        for (size_t side = 0; side < corners.size(); side++)
            shapes.push_back({corners[side], corners[(side + 1) % corners.size()], 0});
    }
    for (int discs = number(); discs > 0; discs--) {
        Point centre = point();
        shapes.push_back({centre, centre, number()});
    }
    return shapes;
}

std::vector<base::ScopedState<>> readPoses(const base::StateSpacePtr &space) {
    std::vector<base::ScopedState<>> poses;
    for (int count = number(); count > 0; count--) {
        base::ScopedState<> &pose = poses.emplace_back(space);
        for (int axis = 0; axis < 3; axis++) pose[axis] = number();
        pose.enforceBounds();
    }
    return poses;
}

int main(int count, char **arguments) {
    if (count != 3) return 2;
    const std::string mode = arguments[1];
    const double limit_us = 1e6 * std::atof(arguments[2]);
    msg::setLogLevel(msg::LOG_NONE);
    RNG::setSeed(1);
    const Ground ground(readShapes());

    auto space = std::make_shared<base::ReedsSheppStateSpace>(TURN_RADIUS_M);
    base::RealVectorBounds box(2);
    box.setHigh(0, ground.width_m);
    box.setHigh(1, ground.height_m);
    space->setBounds(box);
    auto information = std::make_shared<base::SpaceInformation>(space);
    information->setStateValidityChecker([&](const base::State *state) {
        const auto &pose = *state->as<base::SE2StateSpace::StateType>();
        return ground.holds({pose.getX(), pose.getY()}, pose.getYaw());
    });
    // This validator solves each curve once, where the default would solve it again for every pose on it.
    information->setMotionValidator(std::make_shared<base::ReedsSheppMotionValidator>(information));
    information->setStateValidityCheckingResolution(CHECK_EVERY_M / space->getMaximumExtent());
    information->setup();
    const auto docks = readPoses(space);
    const auto poses = readPoses(space);

    if (mode == "check") {
        auto collides = [&](const base::ScopedState<> &pose) { return !information->isValid(pose.get()); };
        std::cout << std::count_if(poses.begin(), poses.end(), collides) << '\n';
        return 0;
    }
    for (const auto &start : poses) {
        auto problem = std::make_shared<base::ProblemDefinition>(information);
        auto goals = std::make_shared<base::GoalStates>(information);
        for (const auto &dock : docks) goals->addState(dock);
        problem->addStartState(start);
        problem->setGoal(goals);
        base::PlannerPtr planner = std::make_shared<geometric::RRTConnect>(information);
        if (mode == "rrt-star") planner = std::make_shared<geometric::RRTstar>(information);
        planner->setProblemDefinition(problem);
        planner->setup();

        // Processor time, so that other work on the computer cannot count against OMPL.
        const std::clock_t began = std::clock();
        auto spent_us = [&] { return 1e6 * (std::clock() - began) / CLOCKS_PER_SEC; };
        planner->solve(base::PlannerTerminationCondition([&] { return spent_us() > limit_us; }));
        const double time_us = spent_us();
        std::printf("%f %f\n", problem->hasExactSolution() ? problem->getSolutionPath()->length() : INFINITY, time_us);
    }
}
