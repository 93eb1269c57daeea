using Microsoft.AspNetCore.Mvc;

namespace Mpi.Portal;

/// <summary>The query-string parameters of a reference data upload.</summary>
internal sealed record ReferenceQuery(
    [FromQuery(Name = "kind")] string Kind,
    [FromQuery(Name = "name")] string Name,
    [FromQuery(Name = "reason")] string? Reason,
    [FromQuery(Name = "unit")] string? Unit,
    [FromQuery(Name = "levels")] bool? Levels,
    [FromQuery(Name = "writeOff")] string[]? WriteOffs,
    [FromQuery(Name = "dateOrder")] string? DateOrder
)
{
    public FileReference ToRequest(Document file, string by) =>
        new(
            Problems.ParseEnum<ReferenceKind>(Kind),
            file,
            by,
            Reason,
            Unit is null ? null : Problems.ParseEnum<ReturnUnit>(Unit)
        )
        {
            Levels = Levels,
            WriteOffs = WriteOffs is [_, ..] ? [.. WriteOffs] : null,
            DateOrder = DateOrder is null ? null : Problems.ParseEnum<DayMonthOrder>(DateOrder.Replace("-", "")),
        };
}
