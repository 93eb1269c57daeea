using Mpi.FileReading;
using Mpi.Performance;
using Mpi.Storage;

namespace Mpi.Validation.Domain;

/// <summary>A file of pension schemes' liability benchmarks, which a fiduciary manager's composites use.</summary>
internal sealed class LiabilityFile : SubmittedFile
{
    public static readonly Column Reference = ReturnColumns.Reference with { Required = true };
    public static readonly Column Liability = new("Liability Return", ColumnKind.Number, Required: true);
    public static readonly Column Cash = new("Cash Return", ColumnKind.Number);
    public static readonly Column HedgeRatio = new("Hedge Ratio", ColumnKind.Number);

    public static readonly TableLayout Layout = new([
        ReturnColumns.Manager with
        {
            Required = false,
        },
        Reference,
        ReturnColumns.ValueDate,
        Liability,
        Cash,
        HedgeRatio,
    ]);

    public LiabilityFile(JournalEntry entry, Table table, ValidationContext context, BlobStore blobs)
        : base(entry, table, context, blobs)
    {
        // Cash returns are too small for their unit to be inferred, so they use that of the liability returns.
        DetectedUnit = ReturnUnitDetector.Of(table.Numbers(Liability), recorded: null, context.ConfirmedUnit);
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
    public override IEnumerable<Column> RequiredColumns => Layout.Columns.Where(column => column.Required);
    public override Column DateColumn => ReturnColumns.ValueDate;
    public override bool AllPlaced => Rows.Count == Table.Rows;
    public override IEnumerable<string> Reading =>
        new[] { "The file contains schemes' liability benchmarks.", DetectedUnit.Reading }.OfType<string>();

    public ReturnUnitDetector DetectedUnit { get; }

    /// <summary>Whether hedge ratios without a percent sign are read as percentages, because one is above 2.</summary>
    public bool RatiosInPercent { get; }

    public List<(int Row, SchemeBenchmark Read)> Rows { get; }

    public override FileValidationResult StoreRows(FileValidationResult result) =>
        result with
        {
            Liabilities = Blobs.Store(new Liabilities([.. Rows.Select(row => row.Read)])),
        };

    private double? Return(Column column, int row) =>
        Number(column, row) is null ? null : DetectedUnit.Fraction(Table.Numbers(column)!, row);

    private double? Ratio(int row) =>
        Number(HedgeRatio, row) is { } ratio && RatiosInPercent && !IsPercent(HedgeRatio, row)
            ? Percent.ToFraction(ratio)
            : Number(HedgeRatio, row);
}
