namespace Mpi.Validation.Domain;

/// <summary>
/// Refuses rows under a name that their mandate no longer has. They could be that mandate's, or a new mandate's that
/// reuses the name, and either guess could give a wrong figure.
/// </summary>
internal sealed class MandateMustHaveItsCurrentName() : Rule<SubmittedFile>("renamed-mandate", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(SubmittedFile file)
    {
        var register = file.Context.Register;
        if (!register.Renames.Any())
            yield break;

        var firstRows = file.AllRows.DistinctBy(row =>
            (file.Name(ReturnColumns.Mandate, row), file.Name(ReturnColumns.Currency, row))
        );
        foreach (var row in firstRows)
        {
            if (MandateIn(file, row) is not { } mandate || !register.IsFormerKey(mandate))
                continue;

            var currentName = register.CurrentKey(mandate).Name;
            yield return new RuleViolation(
                $"{mandate} has been renamed to {currentName}. Write {currentName} in all its rows, including those for "
                    + "earlier months. A new mandate needs a name that has not been used.",
                row,
                ReturnColumns.Mandate,
                mandate.Name
            );
        }
    }

    private static MandateKey? MandateIn(SubmittedFile file, int row) =>
        file.Name(ReturnColumns.Mandate, row) is { } name
        && RowKeys.ReadCurrency(file.Name(ReturnColumns.Currency, row) ?? "") is { } currency
            ? new MandateKey(name, currency)
            : null;
}
