using Mpi.FileReading;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>A file of pension schemes' own benchmarks, for the fiduciary manager's composites.</summary>
internal sealed class LiabilityFile : SentFile
{
    public static readonly Column Reference = AppendixA.Reference with { Required = true };
    public static readonly Column Liability = new("Liability Return", ColumnKind.Number, Required: true);
    public static readonly Column Cash = new("Cash Return", ColumnKind.Number);
    public static readonly Column HedgeRatio = new("Hedge Ratio", ColumnKind.Number);

    public static readonly TableLayout Layout = new([
        AppendixA.Manager with
        {
            Required = false,
        },
        Reference,
        AppendixA.ValueDate,
        Liability,
        Cash,
        HedgeRatio,
    ]);

    public LiabilityFile(JournalEntry entry, Table table, ValidationContext background, BlobStore blobs)
        : base(entry, table, background, blobs)
    {
        // Cash returns are too small to show their own unit, so they follow the liabilities'.
        Scale = ReturnUnitDetector.Of(table.Numbers(Liability), recorded: null, background.ConfirmedUnit);
        RatiosInPercent = AllRows.Any(row => !IsPercent(HedgeRatio, row) && Number(HedgeRatio, row) > 2);
        Rows =
        [
            .. from row in AllRows
            let date = DateAt(row)
            where Name(Reference, row) is not null && date is not null && BusinessDays.Standard.IsMonthEnd(date.Value)
            select (
                row,
                new SchemeBenchmark(
                    Name(Reference, row)!,
                    Month.Of(date.Value),
                    Return(Liability, row) ?? double.NaN,
                    Return(Cash, row),
                    Ratio(row)
                )
            ),
        ];
    }

    public override Source Source => Source.Liabilities;
    public override IEnumerable<Column> Filled => Layout.Columns.Where(column => column.Required);
    public override Column Dated => AppendixA.ValueDate;
    public override bool AllPlaced => Rows.Count == Table.Rows;
    public override IEnumerable<string> Reading =>
        new[] { "The file holds schemes' liability benchmarks.", Scale.Reading }.OfType<string>();

    public ReturnUnitDetector Scale { get; }

    public bool RatiosInPercent { get; }

    public List<(int Row, SchemeBenchmark Read)> Rows { get; }

    public override FileValidationResult Keep(FileValidationResult verdict) =>
        verdict with
        {
            Liabilities = Blobs.Store(new Liabilities([.. Rows.Select(row => row.Read)])),
        };

    private double? Return(Column column, int row) =>
        Number(column, row) is null ? null : Scale.Fraction(Table.Numbers(column)!, row);

    private double? Ratio(int row) =>
        Number(HedgeRatio, row) is { } ratio && RatiosInPercent && !IsPercent(HedgeRatio, row)
            ? Percent.ToFraction(ratio)
            : Number(HedgeRatio, row);
}

internal sealed class SchemeBenchmarksMustBeSound() : Rule<LiabilityFile>("unsound-benchmark", Severity.Error)
{
    public override IEnumerable<RuleViolation> Check(LiabilityFile file)
    {
        if (file.Scale.Doubt is not null)
        {
            const string Doubt = "The returns could be fractions or percentages. Write a % sign after each.";
            return [new RuleViolation(Doubt, file.Scale.FirstBare, LiabilityFile.Liability)];
        }

        return from same in file.Rows.GroupBy(row => (row.Read.Reference, row.Read.Month))
            from row in same
            let fault = Fault(row.Read)
                ?? (
                    row.Read == same.First().Read
                        ? null
                        : new RuleViolation(
                            $"{row.Read.Month} of {row.Read.Reference} is different at {LineOf(file, same.First().Row)}. Delete the wrong row.",
                            Column: LiabilityFile.Liability
                        )
                )
            where fault is not null
            select fault with
            {
                Row = row.Row,
            };
    }

    private static RuleViolation? Fault(SchemeBenchmark read) =>
        read switch
        {
            { Liability: <= -0.99 or > 10 } => new(
                "The return is beyond belief. Check its unit.",
                Column: LiabilityFile.Liability
            ),
            { Cash: double.NaN } => new(
                "The liability returns have a % sign, and this has none. Write them all one way.",
                Column: LiabilityFile.Cash
            ),
            { Cash: <= -0.99 or > 1 } => new(
                "The return is beyond belief. Check its unit.",
                Column: LiabilityFile.Cash
            ),
            { HedgeRatio: < 0 or > 1 } => new("Write a hedge ratio from 0% to 100%.", Column: LiabilityFile.HedgeRatio),
            { HedgeRatio: not null, Cash: null } => new(
                "A hedge ratio needs the month's Cash Return. Fill it in.",
                Column: LiabilityFile.Cash
            ),
            _ => null,
        };
}
