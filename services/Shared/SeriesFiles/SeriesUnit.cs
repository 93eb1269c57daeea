namespace Mpi.SeriesFiles;

/// <summary>
/// Decides whether a series file's bare numbers (those without a % sign) are fractions or percentages. One unit applies
/// to the whole file.
/// </summary>
internal static class SeriesUnit
{
    /// <returns>Null if no bare number needs a unit, or if the file has been refused.</returns>
    public static ReturnUnit? Resolve(SeriesTable file)
    {
        var requested = Measure(file);
        var options = file.Options;
        var prices = requested.FindAll(numbers => numbers.LooksLikePrices);

        // The web form requires a unit whenever there are bare numbers, so choosing one there does not confirm that the
        // numbers are returns.
        if (prices.Count > 0 && (options.Unit is null || options.IsFromForm))
        {
            prices.ForEach(numbers =>
                file.ReportError("looks-like-prices", PricesMessage(options), numbers.FirstRow, numbers.Column)
            );
            return null;
        }

        if (options.Unit is not null || requested.Count == 0)
            return options.Unit;

        if (options.RequiresUnit)
        {
            var message = options.IsFromForm
                ? "Some returns have no % sign. Say whether they are percentages or fractions."
                : "Some returns have no % sign. Use --unit to say whether they are fractions or "
                    + "percentages, or write a % sign after each.";
            file.ReportError("unit-in-doubt", message, requested[0].FirstRow, requested[0].Column);
            return null;
        }

        return Infer(file, requested);
    }

    private static string PricesMessage(SeriesOptions options) =>
        "These numbers are all positive, and look like prices or values, not returns. "
        + (
            options.IsFromForm
                ? "Say that they are values or prices, or write a % sign after each if they are returns."
                : "Add --levels to read them as levels, or --unit percent if they are returns."
        );

    private static List<BareNumbers> Measure(SeriesTable file) =>
        [.. file.Series.Select(column => BareNumbers.Of(file, column)).OfType<BareNumbers>()];

    /// <summary>
    /// Infers the unit from the best evidence available: the requested columns whose size is decisive, or else the
    /// file's other columns, or else all the requested columns. Reports an error if the evidence is unclear or
    /// conflicts.
    /// </summary>
    private static ReturnUnit? Infer(SeriesTable file, List<BareNumbers> requested)
    {
        var evidence = requested.FindAll(numbers => numbers.Apparent == ReturnUnit.Percent || IsDecisive(numbers));
        if (evidence.Count == 0)
            evidence = Measure(file.ReadOtherColumns())
                .FindAll(numbers => IsDecisive(numbers) && !numbers.LooksLikePrices);
        if (evidence.Count == 0)
            evidence = requested;

        var unit = evidence[0].Apparent;
        var conflicting = evidence.Find(numbers => numbers.Apparent != unit)
            ?? requested.Find(numbers => unit == ReturnUnit.Fraction && numbers.IsSteady && numbers.Apparent != unit);
        if (unit is null || conflicting is not null)
        {
            var sizes = $"The typical return is {evidence[0].TypicalSize:G4}";
            if (conflicting is not null)
                sizes += $" in {evidence[0].Column.Name} and {conflicting.TypicalSize:G4} in {conflicting.Column.Name}";

            file.ReportError(
                "unit-in-doubt",
                $"{sizes}, so the returns could be fractions or percentages. "
                    + "Use --unit to say which, or add (%) to the heading of each column of percentages.",
                requested[0].FirstRow,
                requested[0].Column
            );
            return null;
        }

        file.Report(
            Severity.Note,
            ReturnUnits.AssumedRule,
            $"Returns without a % sign are read as {ReturnUnits.Describe(unit.Value)}, "
                + $"because the typical return of {evidence[0].Column.Name} is {evidence[0].TypicalSize:G4}."
        );
        return unit;
    }

    private static bool IsDecisive(BareNumbers numbers) => numbers is { IsSteady: false, Apparent: not null };
}
