namespace Mpi.Contracts;

/// <summary>
/// The kinds of reference data. Prices are daily total return levels. Benchmarks are monthly returns. Incomes are
/// closing prices and dividends.
/// </summary>
internal enum ReferenceKind
{
    Prices,
    Benchmarks,
    Incomes,
}

/// <summary>One year of reference series. Each has a value, or null, for every date.</summary>
internal sealed record ReferencePage(
    ImmutableArray<DateOnly> Dates,
    ImmutableSortedDictionary<string, ImmutableArray<double?>> Series
);

/// <summary>
/// A new version of a kind of reference data. It is recorded once for the platform and once for each manager.
/// </summary>
/// <param name="Years">
/// All reference data of this kind, by year, after merging the file into the earlier versions.
/// </param>
/// <param name="Corrections">How many known values the file changed.</param>
internal sealed record ReferenceFiled(
    [property: JsonPropertyName("of")] ReferenceKind Kind,
    int Version,
    Document File,
    ImmutableSortedDictionary<int, Stored<ReferencePage>> Years,
    int Corrections
) : ReportInput
{
    /// <summary>
    /// The currency of each series whose prices had a currency symbol, in this or an earlier version.
    /// </summary>
    public ImmutableSortedDictionary<string, string>? Currencies { get; init; }

    /// <summary>The warnings and assumptions from reading this version's file.</summary>
    public ImmutableList<Finding>? Findings { get; init; }

    public override IEnumerable<string> Attachments() => Years.Values.Select(page => page.Hash).Prepend(File.Hash);
}

/// <summary>
/// Gives a release to a manager that uses an index as a benchmark. Recording it means that the manager's reports are
/// still derived from the journal alone.
/// </summary>
internal sealed record IndicesFiled(ReleaseId Release, int Sequence, Stored<Figures> Figures) : ReportInput
{
    public override IEnumerable<string> Attachments() => [Figures.Hash];
}
