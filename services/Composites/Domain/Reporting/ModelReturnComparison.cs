namespace Mpi.Composites.Domain;

/// <summary>
/// Compares each model's holdings-based returns with the actual returns of its mandate, and flags the months in which
/// they differ widely.
/// </summary>
internal static class ModelReturnComparison
{
    /// <summary>
    /// The largest difference that is not flagged. Fees and dealing delays make a model differ from its clients'
    /// portfolios by a few tenths of a percent in a month, and seldom by more.
    /// </summary>
    private const double Tolerance = 0.005;

    public static ModelResults Compare(ModelResults models, MandateResults mandates) =>
        new(models.Models.ConvertAll(model => CompareModel(model, mandates)));

    private static ModelReturns CompareModel(ModelReturns model, MandateResults mandates)
    {
        var reported = mandates
            .Mandates.Where(mandate => mandate.Mandate == model.Mandate)
            .SelectMany(mandate => mandate.Months)
            .ToDictionary(month => month.Month, month => month.Return);
        return model with { Months = model.Months.ConvertAll(CompareMonth) };

        ModelMonth CompareMonth(ModelMonth month)
        {
            if (!reported.TryGetValue(month.Month, out var actual))
                return month;

            var difference = Math.Round(Math.Abs(month.Return - actual), 10);
            return month with { Reported = actual, Gap = difference > Tolerance };
        }
    }
}
