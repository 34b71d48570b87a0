"""The picture of gap against time."""

COLOURS = {"Relocus": "#0072b2", "HiGHS": "#d55e00", "SCIP": "#cc79a7", "CBC": "#009e73"}


def gaps(curves, target, path):
    """`curves` holds, by instance and solver, a run. Without a plan or a bound the gap is 100%."""
    from matplotlib.figure import Figure

    rows = (len(curves) + 1) // 2
    figure = Figure(figsize=(9, 3 * rows), layout="constrained")
    for place, (name, runs) in enumerate(curves.items(), 1):
        axes = figure.add_subplot(rows, 2, place, title=name, xscale="log", yscale="log",
                                  xlabel="Seconds", ylabel="Proven gap")
        for width, (solver, run) in zip((2.2, 4, 2.4, 1.2), runs.items()):
            times, shares = zip((1e-3, 1), *run.gaps, (run.seconds, run.gap()))
            axes.step(times, [min(max(share, target), 1) for share in shares], where="post",
                      label=solver, color=COLOURS[solver.split()[0]], linewidth=width,
                      marker="o", markevery=[-1])
        axes.set_yticks([0.001, 0.01, 0.1, 1], ["0.1%", "1%", "10%", "100%"])
        axes.set_xticks([0.001, 0.01, 0.1, 1, 10, 100], ["0.001", "0.01", "0.1", "1", "10", "100"])
        axes.grid(alpha=0.3)
    figure.legend(handles=figure.axes[0].lines, loc="upper center", bbox_to_anchor=(0.5, 0), ncol=4)
    figure.savefig(path, dpi=100, bbox_inches="tight")
