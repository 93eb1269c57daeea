using Microsoft.AspNetCore.Http.Extensions;
using Microsoft.AspNetCore.Mvc;

namespace Mpi.Portal;

/// <summary>
/// The paging parameters of a list request. If more items remain, the response gets an RFC 8288 <c>Link</c> header with
/// the URL of the next page.
/// </summary>
/// <param name="After">The position of the last item that the caller has.</param>
/// <param name="Limit">The page size, up to 1,000. The default is 200.</param>
internal sealed record Paging(
    HttpContext Http,
    [FromQuery(Name = "after")] long? After,
    [FromQuery(Name = "limit")] int? Limit
)
{
    private const int DefaultSize = 200;
    private const int MaxSize = 1000;

    public long Start =>
        After is null or >= 0 ? After ?? 0 : throw new BadHttpRequestException("Give \"after\" as 0 or more.");

    public int Size =>
        Limit is null or (>= 1 and <= MaxSize)
            ? Limit ?? DefaultSize
            : throw new BadHttpRequestException($"Give a limit of 1 to {MaxSize}.");

    /// <summary>Returns one page of a complete list, in which positions are numbered from 1.</summary>
    public List<T> Of<T>(IEnumerable<T> all)
    {
        var skipped = (int)Math.Min(Start, int.MaxValue);
        List<T> items = [.. all.Skip(skipped).Take(Size + 1)];
        return Of(items, _ => Start + Size);
    }

    /// <summary>Trims the items to one page, and sets the <c>Link</c> header if any are left over.</summary>
    /// <param name="items">
    /// The items after <see cref="Start"/>. Pass one more than <see cref="Size"/> if available, to show that another
    /// page exists.
    /// </param>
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
