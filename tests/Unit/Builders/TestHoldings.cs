using System.Text;
using Mpi.Ingestion.Domain;

namespace Mpi.UnitTests;

/// <summary>Builds and sends holdings and prices for model portfolios.</summary>
internal static class TestHoldings
{
    /// <summary>A holdings file for Acme's Growth mandate.</summary>
    /// <param name="extraHeaders">The headers of any extra columns, each with a leading comma.</param>
    /// <param name="rows">Each has the trade date, the instrument and its weight, and then any extra columns.</param>
    public static string Csv(string extraHeaders, params IEnumerable<string> rows) =>
        TestValuations.Lines(
            $"Manager,Mandate,Currency,Trade Date,Instrument,Weight{extraHeaders}",
            rows.Select(row => $"Acme,Growth,GBP,{row}")
        );

    /// <summary>
    /// Records a price of 100 for instruments A and B on every Friday and month end from 2023 to 2026.
    /// </summary>
    public static TestPlatform GivenFlatPrices(this TestPlatform platform) =>
        platform.GivenReferenceFile(
            ReferenceKind.Prices,
            TestValuations.Lines(
                "Date,A,B",
                from offset in Enumerable.Range(0, 4 * 365 + 1)
                let day = new DateOnly(2023, 1, 1).AddDays(offset)
                where day.DayOfWeek == DayOfWeek.Friday || day == Month.Of(day).LastDay
                select $"{day:O},100,100"
            )
        );

    /// <summary>Records a file of reference data, and asserts that it is accepted.</summary>
    public static TestPlatform GivenReferenceFile(
        this TestPlatform platform,
        ReferenceKind kind,
        string text,
        params ImmutableList<string> writeOffs
    )
    {
        var file = new Document("reference.csv", platform.Blobs.Put(Encoding.UTF8.GetBytes(text)));
        var request = new FileReference(kind, file, TestPlatform.Operator, "For a test") { WriteOffs = writeOffs };
        var (filed, refusal) = ReferenceFile.Prepare(
            request,
            platform.Pipeline.Journal.References.Reference(kind),
            platform.Blobs
        );
        Assert.True(filed is not null, refusal);
        return platform.Given(filed, manager: null);
    }

    /// <summary>Sets the platform's clock to noon on the given day.</summary>
    public static TestPlatform On(this TestPlatform platform, string day)
    {
        platform.Today = DateTimeOffset.Parse($"{day}T12:00:00Z");
        return platform;
    }

    public static SubmissionResult SendHoldings(this TestPlatform platform, params string[] rows) =>
        platform.Send(Csv("", rows));

    /// <summary>Sends holdings, and asserts that they are accepted.</summary>
    public static TestPlatform GivenHoldings(this TestPlatform platform, params string[] rows) =>
        platform.GivenFile(Csv("", rows));

    public static ModelReturns Model(this TestPlatform platform) =>
        platform.Blobs.Load(platform.Reports().Models!).Models.Single();
}
