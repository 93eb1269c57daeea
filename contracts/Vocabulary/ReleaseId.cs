namespace Mpi.Contracts;

/// <summary>
/// Identifies a release, written as 2025Q2-v1. A quarter's first release is version 1, and each restatement adds one.
/// </summary>
[JsonConverter(typeof(TextConverter<ReleaseId>))]
internal readonly record struct ReleaseId(Quarter Quarter, int Version) : IWrittenAsText<ReleaseId>
{
    public static string Example => "a release such as 2025Q2-v1";

    public static ReleaseId? Read(string text) =>
        text.Split("-v") is [var period, var number]
        && Quarter.Read(period) is { } quarter
        && int.TryParse(number, out var version)
            ? new ReleaseId(quarter, version)
            : null;

    public override string ToString() => $"{Quarter}-v{Version}";
}
