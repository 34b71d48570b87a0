"""The example in each function's docstring, by command. A test runs them."""

EXAMPLES = {
    "k-median": """
        Where should 8 ambulances wait in each hour of the day?

        >>> calls = pd.read_csv("examples/calls.csv", parse_dates=["time"])
        >>> plan = relocus.k_median(calls, k=8, fold="day", cyclic=True, gap="1%")
        >>> plan.schedule.shape[0], plan.assignments.index.equals(calls.index)
        (192, True)
        """,
    "mobile": """
        Where should each ambulance go, from where it stands now?

        >>> fleet = pd.read_csv("examples/fleet.csv")
        >>> plan = relocus.mobile("examples/calls.csv", fleet=fleet)
        >>> list(plan.schedule["facility"]) == list(fleet["name"])
        True
        """,
    "coverage": """
        Which 8 stations reach the most calls within 4 km, and which calls do they miss?

        >>> calls = pd.read_csv("examples/calls.csv")
        >>> plan = relocus.coverage(calls, k=8, radius=4, sites="examples/stations.csv")
        >>> len(calls.loc[plan.missed.index]) == plan.objective
        True
        """,
    "fewest-sites": """
        How few stations reach 90% of the calls within 4 km?

        >>> plan = relocus.fewest_sites("examples/calls.csv", radius=4, share=0.9,
        ...                             sites=pd.read_csv("examples/stations.csv"))
        >>> len(plan.schedule) == plan.objective
        True
        """,
    "k-supplier": """
        Which 2 of these points keep the farthest one nearest?

        >>> points = np.array([[0, 0], [1, 0], [2, 0], [9, 0], [9, 3], [9, 6]])
        >>> plan = relocus.k_supplier(points, k=2)
        >>> plan.objective
        3.0
        """,
    "lb-supplier": """
        Which depots, at most 6, keep the farthest shop nearest and serve 15 shops or more each?

        >>> plan = relocus.lb_supplier("examples/shops.csv", k=6, min_size=15)
        >>> min(plan.assignments["site"].value_counts()) >= 15
        True
        """,
    "lb-radii": """
        Which groups of 3 or more have the least sum of radii, if one point may be left out?

        >>> points = np.array([0, 1, 2, 10, 12, 14, 30])
        >>> plan = relocus.lb_radii(points, k=2, min_size=3, outliers=1)
        >>> plan.assignments["site"].tolist()
        [1, 1, 1, 4, 4, 4, <NA>]
        """,
    "min-load": """
        Which 2 depots share the travel most fairly, by a table of minutes?

        >>> minutes = pd.DataFrame({"port": [4, 5, 9], "yard": [8, 6, 3], "mill": [7, 7, 7]},
        ...                        index=["Ash", "Elm", "Oak"])
        >>> relocus.min_load(distances=minutes, k=2).objective
        9.0
        """,
    "facility-location": """
        Which warehouses should open, at their own costs and capacities?

        >>> warehouses = pd.read_csv("examples/warehouses.csv")
        >>> plan = relocus.facility_location("examples/shops.csv", weight_column="pallets",
        ...                                  sites=warehouses)
        >>> all(plan.schedule["size"] <= plan.schedule["capacity"])
        True
        """,
    "sum-of-radii": """
        Which animals form herds, and when does one change herd?

        >>> tracks = pd.read_csv("examples/herds.csv", parse_dates=["time"])
        >>> plan = relocus.sum_of_radii(tracks, step="6h", opening_cost=2, gap="5%")
        >>> set(plan.groups["member"]) == set(tracks["id"]), list(plan.changes.columns)
        (True, ['step', 'time', 'member', 'change', 'from', 'to'])
        """,
}
