using Mpi.FileWriting;
using Mpi.History;
using Mpi.Performance;
using Mpi.Replay;
using Mpi.Storage;

namespace Mpi.Cli;

/// <summary>The tables of a composite report, shared by <c>mpi composite</c> and <c>mpi gips report</c>.</summary>
internal static class CompositeSheets
{
    private static readonly Option<ResultTable> Table = CommandSyntax.Option<ResultTable>(
        "--table",
        "The table to show. The default is months."
    );
    private static readonly Option<string?> CompositeName = CommandSyntax.Option<string?>(
        "--composite",
        "Shows only this composite."
    );
    private static readonly Option<Month?> From = CommandSyntax.Option<Month?>(
        "--from",
        "With --table periods, shows a single period that starts in this month."
    );
    private static readonly Option<Month?> To = CommandSyntax.Option<Month?>(
        "--to",
        "With --table periods, the month in which the periods end."
    );

    private enum ResultTable
    {
        Months,
        Years,
        Periods,
        Members,
        Unassigned,
    }

    public static IEnumerable<Option> Options =>
        [Table, CompositeName, From, To, CommandContext.WorkbookOption, FindingOutput.WithFindings];

    /// <summary>Reports the findings of the selected composites, and writes the selected table.</summary>
    /// <returns>The reports that were selected.</returns>
    public static ImmutableList<CompositeReport> Show(CommandContext context, CompositeResults results, BlobStore blobs)
    {
        var reports = results.Composites.FindAll(report =>
            context.Get(CompositeName) is null || Names.Match(report.Definition.Name, context.Get(CompositeName))
        );
        if (reports.IsEmpty)
            throw new RefusedException(
                $"There is no such composite. There are: {string.Join(", ", results.Composites.Select(NameOf))}."
            );

        var table = context.Get(Table);
        var (first, last) = (context.Get(From), context.Get(To));
        var hasRange = first is not null || last is not null;
        if (first > last || (hasRange && table != ResultTable.Periods))
            throw new UsageException("--from and --to need --table periods, and --from must not be after --to.");

        foreach (var report in reports)
            context.Report(NameOf(report), report.Findings ?? FindingText.FromVersion1(report.Problems));

        var sheet = table switch
        {
            ResultTable.Months => Months(reports),
            ResultTable.Years => Years(reports),
            ResultTable.Periods => Periods(reports, first, last),
            ResultTable.Members => Members(reports, blobs),
            _ => Sheet.Of(results.Unassigned, ("reference", reference => reference)),
        };
        context.ShowWithFindings(sheet);
        if (context.Format == Format.Table)
            context.WriteNote("These figures support a firm's GIPS work. They are not a claim of compliance.");
        return reports;
    }

    private static string NameOf(CompositeReport report) => report.Definition.Name;

    private static Sheet Months(ImmutableList<CompositeReport> reports) =>
        Sheet.Of(
            from report in reports
            from month in report.Months
            select (report, month),
            ("composite", row => NameOf(row.report)),
            ("month", row => row.month.Month),
            ("return", row => new Rate(row.month.Relative ?? row.month.Net)),
            ("portfolios", row => row.month.Portfolios),
            ("assets", row => new Money(row.month.Assets)),
            ("hedge_adjusted_return", row => Rate.Of(row.month.HedgeAdjusted)),
            ("net_return", row => new Rate(row.month.Net)),
            ("gross_return", row => new Rate(row.month.Gross)),
            ("benchmark_return", row => Rate.Of(row.month.Benchmark))
        );

    private static Sheet Years(ImmutableList<CompositeReport> reports) =>
        Sheet.Of(
            from report in reports
            from year in report.Years
            select (report, year, dispersion: year.Dispersion),
            ("composite", row => NameOf(row.report)),
            ("from", row => row.year.From),
            ("to", row => row.year.To),
            ("net_return", row => new Rate(row.year.Net)),
            ("gross_return", row => new Rate(row.year.Gross)),
            ("benchmark_return", row => Rate.Of(row.year.Benchmark)),
            ("relative_return", row => Rate.Of(row.year.Relative)),
            ("hedge_adjusted_return", row => Rate.Of(row.year.HedgeAdjusted)),
            ("portfolios", row => row.year.Portfolios),
            ("assets", row => new Money(row.year.Assets)),
            ("firm_assets", row => row.year.FirmAssets is { } firm ? new Money(firm) : null),
            ("share_of_firm", row => Rate.Of(row.year.ShareOfFirm(row.report.Definition))),
            ("deviation_3y", row => Rate.Of(row.year.Deviation)),
            ("benchmark_deviation_3y", row => Rate.Of(row.year.BenchmarkDeviation)),
            ("dispersion_equal", row => Rate.Of(row.dispersion?.EqualWeighted)),
            ("dispersion_asset", row => Rate.Of(row.dispersion?.AssetWeighted)),
            ("high", row => Rate.Of(row.dispersion?.High)),
            ("upper_quartile", row => Rate.Of(row.dispersion?.UpperQuartile)),
            ("median", row => Rate.Of(row.dispersion?.Median)),
            ("lower_quartile", row => Rate.Of(row.dispersion?.LowerQuartile)),
            ("low", row => Rate.Of(row.dispersion?.Low)),
            ("range", row => Rate.Of(row.dispersion?.High - row.dispersion?.Low))
        );

    private static Sheet Periods(ImmutableList<CompositeReport> reports, Month? first, Month? last) =>
        Sheet.Of(
            from report in reports
            from period in CompositePeriods.Of(report, first, last)
            select (report, period.Series, period.Figures),
            ("composite", row => NameOf(row.report)),
            ("series", row => row.Series),
            ("period", row => row.Figures.Period),
            ("from", row => row.Figures.From),
            ("to", row => row.Figures.To),
            ("cumulative_return", row => Rate.Of(row.Figures.Cumulative)),
            ("annualised_return", row => Rate.Of(row.Figures.Annualised)),
            ("deviation", row => Rate.Of(row.Figures.Deviation)),
            ("information_ratio", row =>
                row.Series is CompositeSeries.Relative or CompositeSeries.HedgeAdjusted
                    ? row.Figures.InformationRatio
                    : null
            ),
            ("max_drawdown", row => Rate.Of(row.Figures.MaxDrawdown)),
            ("absent_because", row => row.Figures.AbsentBecause)
        );

    private static Sheet Members(ImmutableList<CompositeReport> reports, BlobStore blobs) =>
        Sheet.Of(
            from report in reports
            from member in blobs.Load(report.Members)
            select (report, member),
            ("composite", row => NameOf(row.report)),
            ("month", row => row.member.Month),
            ("reference", row => row.member.Reference),
            ("opening_value", row => Money.Of(row.member.Opening)),
            ("closing_value", row => Money.Of(row.member.Closing)),
            ("weight", row => Rate.Of(row.member.Weight)),
            ("net_return", row => Rate.Of(row.member.Net)),
            ("gross_return", row => Rate.Of(row.member.Gross)),
            ("relative_return", row => Rate.Of(row.member.Relative)),
            ("hedge_adjusted_return", row => Rate.Of(row.member.HedgeAdjusted)),
            ("left_out_because", row => row.member.LeftOutBecause)
        );
}
