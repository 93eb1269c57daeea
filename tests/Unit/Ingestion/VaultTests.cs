using System.Text;
using Mpi.Ingestion.Domain;
using Mpi.Ingestion.Host;

namespace Mpi.UnitTests;

public sealed class VaultTests
{
    private const string Password = "corréct horse";

    private readonly PasswordEncryption vault = new("an invented secret");

    [Fact]
    public void A_password_comes_back_for_its_owner() =>
        Assert.Equal(Password, vault.Unlock(vault.Lock(Password, "Acme"), "Acme"));

    [Fact]
    public void A_password_copied_to_another_manager_does_not_open() =>
        Assert.Null(vault.Unlock(vault.Lock(Password, "Acme"), "Birch"));

    [Fact]
    public void Another_secret_does_not_open_it() =>
        Assert.Null(new PasswordEncryption("another").Unlock(vault.Lock(Password, "Acme"), "Acme"));

    [Fact]
    public void What_is_stored_shows_neither_the_password_nor_that_two_are_the_same()
    {
        var locked = vault.Lock(Password, "Acme");

        Assert.NotEqual(locked, vault.Lock(Password, "Acme"));
        Assert.Equal(-1, Convert.FromBase64String(locked).AsSpan().IndexOf(Encoding.UTF8.GetBytes("horse")));
    }

    [Fact]
    public void Any_changed_byte_keeps_it_shut()
    {
        var locked = Convert.FromBase64String(vault.Lock(Password, "Acme"));

        Assert.All(Enumerable.Range(0, locked.Length), position =>
        {
            var changed = locked.ToArray();
            changed[position] ^= 1;
            Assert.Null(vault.Unlock(Convert.ToBase64String(changed), "Acme"));
        });
    }
}
