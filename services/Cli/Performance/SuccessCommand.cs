using Mpi.FileReading;
using Mpi.FileWriting;
using Mpi.History;
using Mpi.Performance;
using Mpi.Replay;
using Mpi.Risk.Domain;

namespace Mpi.Cli;

internal static class SuccessCommand
{
    private static readonly Option<bool> FixedIncome = CommandSyntax.Option<bool>(
        "--fixed-income",
        "Prefers a share class that pays its income out."
    );

    public static Command Create()
    {
        var path = CommandSyntax.Argument<string>(
            "FILE",
            "Monthly returns. For track, daily total return levels. For yields, rows of Date, Series, Close and Dividend."
        );
        var column = CommandSyntax.Option<string?>("--column", "The strategy's series.");
        var classes = CommandSyntax.Option<string?>(
            "--share-classes",
            "Chooses the series from this table, as `mpi share-class` does."
        );
        return new Command("success", "Says how often a strategy met its objective, with no server.")
        {
            path,
            column,
            classes,
            FixedIncome,
            ReadingOptions.Unit,
            ReadingOptions.Levels,
            ReadingOptions.DateOrder,
            LocalFile.Password,
        }
            .With(ObjectiveOptions.All)
            .Does(call =>
            {
                var name = (call.Get(column), call.Get(classes)) switch
                {
                    ({ } named, null) => named,
                    (null, { } table) => Choose(table, call).Name,
                    _ => throw new UsageException(
                        "Name the series with --column, or have it chosen with --share-classes."
                    ),
                };
                var objective = ObjectiveOptions.Read(call, name);
                var kind = objective.Type == ObjectiveType.Track ? ReferenceKind.Prices : ReferenceKind.Incomes;
                string?[] used = [name, objective.Benchmark, objective.StandIn];
                var (own, references) = objective.IsMonthly
                    ? Monthly(call.Get(path), objective, call)
                    : (
                        new ReturnSeries([]),
                        new StandaloneFileLoader(call).File(call.Get(path), kind, series =>
                            used.Contains(series, Names.Comparer)
                        )
                    );
                if (references.Series.Count > 0 || !objective.IsMonthly)
                    Require(references, objective);

                var rate = ObjectiveEvaluator.Of(objective, own, new MarketData(_ => references, () => null));
                call.Report(call.Get(path), rate.Findings ?? []);
                return call.ShowWithFindings(
                    Sheet.Record([
                        ("series", name),
                        .. ObjectiveOptions.Columns.Select(field => (field.Name, field.Value(rate))),
                    ])
                );
            });
    }

    public static Command ShareClass()
    {
        var path = CommandSyntax.Argument<string>("FILE", "A table of a strategy's share classes.");
        return new Command("share-class", "Chooses the share class that stands for a strategy.")
        {
            path,
            FixedIncome,
            ReadingOptions.DateOrder,
        }.Does(call => call.ShowWithFindings(Sheet.Record(("share_class", Choose(call.Get(path), call).Name))));
    }

    private static void Require(ReferenceTable references, Objective objective)
    {
        if (!Has(objective.Series) && !objective.IsMonthly)
            throw new RefusedException($"The file has no series called {objective.Series}.");
        if (objective.NeedsBenchmark && !Has(objective.Benchmark) && !Has(objective.StandIn))
            throw new RefusedException($"The file has no series called {objective.Benchmark}.");

        bool Has(string? name) =>
            name is not null
            && (
                references.Series.ContainsKey(name)
                || references.Series.ContainsKey(ReferenceTable.IncomeNames(name).Close)
            );
    }

    private static (ReturnSeries, ReferenceTable) Monthly(string path, Objective objective, CommandContext call)
    {
        string[] benchmarks =
        [
            .. new[] { objective.Benchmark, objective.StandIn }.OfType<string>().Where(_ => objective.NeedsBenchmark),
        ];

        // With a stand-in, either benchmark may be missing.
        string[] required = benchmarks.Length == 1 ? [objective.Series!, .. benchmarks] : [objective.Series!];
        var all = call.ReadReturns(path, required, benchmarks, DateOnly.MaxValue);
        var references = new ReferenceTable();
        foreach (var (name, series) in all)
            series.Months.ToList().ForEach(month => references.Set(name, month.Month.LastDay, month.Return));
        return (all[objective.Series!], references);
    }

    private static ShareClass Choose(string path, CommandContext call)
    {
        Column name = Required("Share Class", ColumnKind.Text),
            clean = Required("Clean", ColumnKind.Text);
        Column currency = Required("Currency", ColumnKind.Text),
            income = Required("Distributes", ColumnKind.Text);
        Column platforms = Required("Platforms", ColumnKind.Number),
            launched = Required("Launched", ColumnKind.Date);
        Column cost = Required("Cost", ColumnKind.Number),
            open = new("Open", ColumnKind.Text);
        var classes = RecordsFile.Read(
            call,
            path,
            [name, clean, currency, income, platforms, launched, cost, open],
            row => new ShareClass(
                row.Text(name)!,
                row.Truth(clean) == true,
                row.Text(currency)!,
                row.Truth(open) ?? true,
                row.Truth(income) == true,
                row.Number(platforms) ?? 0,
                row.Date(launched) ?? default,
                row.Rate(cost) ?? 0
            )
        );
        return Risk.Domain.ShareClass.Choose(classes, call.Get(FixedIncome))
            ?? throw new RefusedException("No share class is clean, in sterling and open.");

        static Column Required(string heading, ColumnKind kind) => new(heading, kind, Required: true);
    }
}
