using System.Text;
using Mpi.Ingestion.Domain;
using Mpi.Storage;

namespace Mpi.UnitTests;

/// <summary>Invented holdings and prices.</summary>
internal static class Modelled
{
    /// <param name="rows">Each is the trade date, the instrument and its weight, and then any further columns.</param>
    public static string Holdings(string further, params IEnumerable<string> rows) =>
        Valued.Lines(
            $"Manager,Mandate,Currency,Trade Date,Instrument,Weight{further}",
            rows.Select(row => $"Acme,Growth,GBP,{row}")
        );

    /// <summary>Prices of A and B that stand at 100 on each Friday and month end from 2023 to 2026.</summary>
    public static Platform Priced(this Platform platform) =>
        platform.Filing(
            ReferenceKind.Prices,
            Valued.Lines(
                "Date,A,B",
                from offset in Enumerable.Range(0, 4 * 365 + 1)
                let day = new DateOnly(2023, 1, 1).AddDays(offset)
                where day.DayOfWeek == DayOfWeek.Friday || day == Month.Of(day).LastDay
                select $"{day:O},100,100"
            )
        );

    public static Platform Filing(
        this Platform platform,
        ReferenceKind kind,
        string text,
        params ImmutableList<string> writeOffs
    )
    {
        var file = new Document("reference.csv", platform.Blobs.Put(Encoding.UTF8.GetBytes(text)));
        var request = new FileReference(kind, file, Platform.Operator, "For a test") { WriteOffs = writeOffs };
        var (filed, refusal) = ReferenceFile.Prepare(
            request,
            platform.Chain.Journal.References.Reference(kind),
            platform.Blobs
        );
        Assert.True(filed is not null, refusal);
        return platform.Given(filed, manager: null);
    }

    public static Platform On(this Platform platform, string day)
    {
        platform.Today = DateTimeOffset.Parse($"{day}T12:00:00Z");
        return platform;
    }

    public static Sent Hold(this Platform platform, params string[] rows) => platform.Send(Holdings("", rows));

    public static Platform Holding(this Platform platform, params string[] rows) =>
        platform.Accepting(Holdings("", rows));

    public static ModelReturns Model(this Platform platform) =>
        platform.Blobs.Load(platform.Reports().Models!).Models.Single();
}
