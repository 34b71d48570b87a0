"""Each function puts one problem on a `base`: the space and steps of an instance, as JSON."""

import math


def median(base, k, weight=0, ranks=None):
    ordered = {"rank_weights": [{"values": ranks}]} if ranks else {}
    return {**base, "dynamic_k_median": {"k": k, "movement_weight": weight, **ordered}}


def mobile(base, k, weight=5):
    weights = [weight * (1 + f % 4) for f in range(k)]
    return {**base, "mobile_facility_location": {
        "initial_points": [*range(k)], "movement_weights": weights}}


def unweighted(base):
    return {**base, "steps": [{key: value for key, value in step.items() if key != "demands"}
                              for step in base["steps"]]}


def supplier(base, k, max_move, outliers=0):
    return {**unweighted(base),
            "dynamic_k_supplier": {"k": k, "max_move": max_move, "max_outliers": [outliers]}}


def location(base, opening, switch, **more):
    return {**base, "dynamic_facility_location": {
        "opening_costs": [{"values": [opening]}], "switching_cost": switch, **more}}


def radii(base, opening, switch):
    return {**base, "dynamic_sum_of_radii": {
        "opening_costs": [{"values": [opening]}], "switching_cost": switch}}


def load(base, k, **more):
    return {**base, "min_load": {"k": k, **more}}


def minimums(base, k, least, outliers):
    sites = range(len(base["steps"][0]["sites"]))
    return {"k": k, "min_clients": [least + least * (i % 3) // 4 for i in sites],
            "max_outliers": outliers}


def lb_supplier(base, k, least, outliers=0):
    return {**unweighted(base), "lower_bounded_k_supplier": minimums(base, k, least, outliers)}


def lb_radii(base, k, least, outliers=0):
    return {**unweighted(base), "lower_bounded_sum_of_radii": minimums(base, k, least, outliers)}


def coverage(base, k, radius, weight=0, busy=0):
    return {**base, "dynamic_coverage": {"k": k, "radius": radius, "movement_weight": weight,
                                         "busy": [busy]}}


def fewest(base, radius, **more):
    return {**base, "fewest_sites": {"radius": radius, **more}}


def limited(instance, **capacities):
    field = field_of(instance)
    return {**instance, field: {**instance[field], "capacities": capacities}}


def balanced(instance, spare, minimum=False, **more):
    """K-median in which none holds `spare` more, or perhaps less, than an even share at peak."""
    peak = max(sum(sizes_of(step)) for step in instance["steps"])
    share = peak / instance["dynamic_k_median"]["k"]
    least = {"least": [math.floor(share * (1 - spare))]} if minimum else {}
    return limited(instance, most=[math.ceil(share * (1 + spare))], **least, **more)


def sizes_of(step):
    return step.get("sizes") or step.get("demands") or [1] * len(step["clients"])


def gap_unit(instance):
    """What gaps are shares of: in coverage all demand, and otherwise None, for the cost."""
    if "dynamic_coverage" not in instance:
        return None
    return sum(sum(step.get("demands", [len(step["clients"])])) for step in instance["steps"])


def field_of(instance):
    return next(key for key in instance if key not in ("space", "steps"))
