using Mpi.FileReading;
using Mpi.FileWriting;
using Mpi.Replay;
using Mpi.Risk.Domain;

namespace Mpi.Cli;

/// <summary>
/// <c>mpi share-class</c>: chooses the share class that represents a strategy (docs/success-rates.md, "Share classes").
/// </summary>
internal static class ShareClassCommand
{
    public static readonly Option<bool> FixedIncome = CommandSyntax.Option<bool>(
        "--fixed-income",
        "Treats the strategy as fixed income, for which a share class that distributes its income is preferred."
    );

    private static readonly Argument<string> InputFile = CommandSyntax.Argument<string>(
        "FILE",
        "A table of the strategy's share classes."
    );

    private static readonly Column Name = new("Share Class", ColumnKind.Text, Required: true);
    private static readonly Column Clean = new("Clean", ColumnKind.Text, Required: true);
    private static readonly Column Currency = new("Currency", ColumnKind.Text, Required: true);
    private static readonly Column Distributes = new("Distributes", ColumnKind.Text, Required: true);
    private static readonly Column Platforms = new("Platforms", ColumnKind.Number, Required: true);
    private static readonly Column Launched = new("Launched", ColumnKind.Date, Required: true);
    private static readonly Column Cost = new("Cost", ColumnKind.Number, Required: true);
    private static readonly Column Open = new("Open", ColumnKind.Text);

    public static Command Create() =>
        new Command("share-class", "Chooses the share class that represents a strategy. Needs no server.")
        {
            InputFile,
            FixedIncome,
            ReadingOptions.DateOrder,
        }.WithAction(Run);

    /// <summary>Reads a table of share classes, and returns the representative one.</summary>
    public static ShareClass Choose(CommandContext context, string path)
    {
        Column[] columns = [Name, Clean, Currency, Distributes, Platforms, Launched, Cost, Open];
        var shareClasses = RecordCursor.Read(context, path, columns, ReadRow);
        return ShareClass.Choose(shareClasses, context.Get(FixedIncome))
            ?? throw new RefusedException("No share class is clean, in sterling and open.");
    }

    private static int Run(CommandContext context)
    {
        var chosen = Choose(context, context.Get(InputFile));
        return context.ShowWithFindings(Sheet.Record(("share_class", chosen.Name)));
    }

    private static ShareClass ReadRow(RecordCursor row) =>
        new(
            Name: row.Text(Name)!,
            Clean: row.Boolean(Clean) == true,
            Currency: row.Text(Currency)!,
            Open: row.Boolean(Open) ?? true,
            Distributes: row.Boolean(Distributes) == true,
            Platforms: row.Number(Platforms) ?? 0,
            Launched: row.Date(Launched) ?? default,
            Cost: row.Rate(Cost) ?? 0
        );
}
