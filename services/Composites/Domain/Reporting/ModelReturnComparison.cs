namespace Mpi.Composites.Domain;

/// <summary>Sets each holdings-based return beside the one that the mandate's portfolios had.</summary>
internal static class ModelReturnComparison
{
    /// <summary>
    /// Fees and dealing delays part a model from its clients by a few tenths of a percent in a month, and seldom by more.
    /// </summary>
    private const double Tolerance = 0.005;

    public static ModelResults Compare(ModelResults models, MandateResults mandates) =>
        new(
            models.Models.ConvertAll(model =>
            {
                var reported = mandates
                    .Mandates.Where(mandate => mandate.Mandate == model.Mandate)
                    .SelectMany(mandate => mandate.Months)
                    .ToDictionary(month => month.Month, month => month.Return);
                return model with
                {
                    Months = model.Months.ConvertAll(month =>
                        reported.TryGetValue(month.Month, out var actual)
                            ? month with
                            {
                                Reported = actual,
                                Gap = Math.Round(Math.Abs(month.Return - actual), 10) > Tolerance,
                            }
                            : month
                    ),
                };
            })
        );
}
