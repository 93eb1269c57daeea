using Microsoft.AspNetCore.Http.Extensions;
using Microsoft.AspNetCore.Mvc;
using Mpi.History;

namespace Mpi.Portal;

/// <summary>A list's page. While there is more, an RFC 8288 <c>Link</c> header leads to the next.</summary>
/// <param name="After">The position of the last item that the caller has.</param>
/// <param name="Limit">How many items it wants, up to 1,000. The default is 200.</param>
internal sealed record Paging(
    HttpContext Http,
    [FromQuery(Name = "after")] long? After,
    [FromQuery(Name = "limit")] int? Limit
)
{
    private const int Usual = 200;
    private const int Most = 1000;

    public long Start =>
        After is null or >= 0 ? After ?? 0 : throw new BadHttpRequestException("Give \"after\" as 0 or more.");

    public int Size =>
        Limit is null or (>= 1 and <= Most)
            ? Limit ?? Usual
            : throw new BadHttpRequestException($"Give a limit of 1 to {Most}.");

    /// <summary>A page of a whole list, in which an item's position is its place, from 1.</summary>
    public List<T> Of<T>(IEnumerable<T> all) =>
        Of([.. all.Skip((int)Math.Min(Start, int.MaxValue)).Take(Size + 1)], _ => Start + Size);

    /// <param name="items">Those after <see cref="Start"/>, and one more than <see cref="Size"/> if there are as many.</param>
    public List<T> Of<T>(List<T> items, Func<T, long> position)
    {
        if (items.Count <= Size)
            return items;

        var query = new QueryBuilder(Http.Request.Query.Where(parameter => !Names.Match(parameter.Key, "after")))
        {
            { "after", $"{position(items[Size - 1])}" },
        };
        Http.Response.Headers.Link = $"<{Http.Request.Path}{query}>; rel=\"next\"";
        return items[..Size];
    }
}
