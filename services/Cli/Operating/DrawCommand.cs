using System.Security.Cryptography;
using Mpi.FileReading;
using Mpi.History;
using Mpi.Ingestion.Domain;
using Mpi.Performance;
using Mpi.Replay;
using Mpi.SeriesFiles;
using Mpi.Validation.Domain;

namespace Mpi.Cli;

/// <summary>
/// <c>mpi manager draw</c>: selects portfolios at random, and records the draw so it can be repeated.
/// </summary>
internal static class DrawCommand
{
    private static readonly Argument<DrawPurpose> Purpose = CommandSyntax.Argument<DrawPurpose>(
        "PURPOSE",
        "audit, to choose portfolios to audit, or replacement, to refill a grade B sample."
    );
    private static readonly Option<int> Count = CommandSyntax.Option<int>(
        "--count",
        "The number of portfolios to select.",
        required: true
    );
    private static readonly Option<string?> EligibleFile = CommandSyntax.Option<string?>(
        "--from",
        "A table of eligible portfolios, with a Reference column. Required for a replacement."
    );
    private static readonly Option<string?> Seed = CommandSyntax.Option<string?>(
        "--seed",
        "The seed for the selection. The default is a random one. The seed is always recorded."
    );

    public static Command Create() =>
        new Command("draw", "Selects portfolios at random, and records the selection in the journal.")
        {
            DecisionSubmitter.Manager,
            Purpose,
            Count,
            EligibleFile,
            Seed,
        }.RecordsNote(DrawAsync);

    private static async Task<JournalPayload> DrawAsync(CommandContext context)
    {
        var purpose = context.Get(Purpose);
        var count = context.Get(Count);
        var population = await PopulationAsync(context, purpose);
        if (count < 1 || count > population.Count)
            throw new RefusedException(
                $"There are {population.Count:N0} portfolios to draw from. Give a count between 1 and that number."
            );

        var seed = context.Get(Seed) ?? RandomNumberGenerator.GetHexString(16, lowercase: true);
        return new PortfoliosDrawn(purpose, seed, population, RandomDraw.From(population, count, seed));
    }

    /// <summary>
    /// The portfolios to draw from. An audit draws from the open portfolios. A replacement draws from the eligible
    /// portfolios that have never been submitted or drawn as a replacement.
    /// </summary>
    private static async Task<ImmutableList<string>> PopulationAsync(CommandContext context, DrawPurpose purpose)
    {
        var name = context.Get(DecisionSubmitter.Manager);
        var list = await context.Portal.GetAsync<ManagerList>("managers");
        var register = list.Managers.Select(manager => manager.Register)
            .FirstOrDefault(manager => manager.HasCodeOrName(name))
            ?? throw new RefusedException(JournalEntryRules.UnknownManager(name));
        var submitted = await SubmittedPortfoliosAsync(context, register.Code);

        IEnumerable<string> eligible;
        if (context.Get(EligibleFile) is { } path)
            eligible = ReadReferences(context, path);
        else if (purpose == DrawPurpose.Audit)
            eligible = submitted.Where(reference => !SummarySeries.IsSummary(reference));
        else
            throw new UsageException(
                "A replacement is drawn from the manager's list of eligible portfolios. Give it with --from."
            );

        var closed = register.LastMonths().Keys;
        var alreadyUsed = purpose == DrawPurpose.Audit ? [] : submitted.Concat(register.Replacements);
        return [.. eligible.Except(closed.Concat(alreadyUsed), Names.Comparer).Order(Names.Comparer)];
    }

    private static async Task<IEnumerable<string>> SubmittedPortfoliosAsync(CommandContext context, string manager)
    {
        var journal = await context.Portal.JournalAsync();
        var latest = journal.FindLast(record => record.Entry.Manager == manager && record.Contribution is not null);
        if (latest is null)
            return [];

        var blobs = context.Portal.Blobs;
        return blobs.Load(latest.Contribution!.History).Portfolios(blobs).Select(portfolio => portfolio.Reference);
    }

    private static IReadOnlyList<string> ReadReferences(CommandContext context, string path)
    {
        var column = ReturnColumns.Reference with { Required = true };
        var table = TableReader.Read(new MemoryStream(LocalFile.Read(path)), new TableLayout([column]));
        context.ReportAndThrowOnErrors(path, TableFindings.Errors(table));
        return table.Text(column)!.Values;
    }
}
