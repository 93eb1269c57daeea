using System.Net.Http.Json;
using System.Text.Json.Serialization;
using Mpi.Hosting;

namespace Mpi.Ingestion.Host;

/// <summary>
/// Gets access tokens for the mail servers with OAuth 2's client credentials grant (RFC 6749, section 4.4). Microsoft
/// 365 accepts no password for IMAP.
/// </summary>
internal sealed class MailOAuth(Uri tokenUrl, string clientId, string clientSecret, string scope)
{
    private AccessToken? current;

    /// <returns>Null if OAuth is not configured.</returns>
    public static MailOAuth? From(Settings settings)
    {
        if (settings.Url("MPI_MAIL_OAUTH_URL", "https", "http") is not { } tokenUrl)
            return null;

        if (tokenUrl is { Scheme: "http", IsLoopback: false })
            throw new SettingException("Set MPI_MAIL_OAUTH_URL to a URL that starts with https://.");

        return new MailOAuth(
            tokenUrl,
            settings.Required("MPI_MAIL_OAUTH_CLIENT_ID", "the application's client id at the mail provider"),
            settings.Required("MPI_MAIL_OAUTH_CLIENT_SECRET", "the application's client secret at the mail provider"),
            settings.Optional("MPI_MAIL_OAUTH_SCOPE") ?? "https://outlook.office365.com/.default"
        );
    }

    public async Task<string> GetTokenAsync(CancellationToken cancellationToken)
    {
        if (current is { } token && DateTimeOffset.UtcNow < token.RenewAt)
            return token.Value;

        using var http = new HttpClient(
            new SocketsHttpHandler { UseProxy = !tokenUrl.IsLoopback, AllowAutoRedirect = false }
        );
        using var form = new FormUrlEncodedContent(
            new Dictionary<string, string>
            {
                ["grant_type"] = "client_credentials",
                ["client_id"] = clientId,
                ["client_secret"] = clientSecret,
                ["scope"] = scope,
            }
        );
        using var response = await http.PostAsync(tokenUrl, form, cancellationToken);
        if (!response.IsSuccessStatusCode)
        {
            throw new HttpRequestException(
                $"{tokenUrl.Host} gave no token for the mailbox (status {(int)response.StatusCode}). "
                    + "Check MPI_MAIL_OAUTH_CLIENT_ID and MPI_MAIL_OAUTH_CLIENT_SECRET."
            );
        }

        var granted = (await response.Content.ReadFromJsonAsync<TokenResponse>(cancellationToken))!;
        current = new AccessToken(granted.AccessToken, DateTimeOffset.UtcNow.AddSeconds(granted.ExpiresIn / 2));
        return granted.AccessToken;
    }

    private sealed record AccessToken(string Value, DateTimeOffset RenewAt);

    private sealed record TokenResponse(
        [property: JsonPropertyName("access_token")] string AccessToken,
        [property: JsonPropertyName("expires_in")] double ExpiresIn
    );
}
