using System.Text;
using Mpi.Ingestion.Host;

namespace Mpi.UnitTests;

public sealed class PasswordEncryptionTests
{
    private const string Password = "corréct horse";

    private readonly PasswordEncryption encryption = new("an invented secret");

    [Fact]
    public void A_password_decrypts_for_its_owner() =>
        Assert.Equal(Password, encryption.Decrypt(encryption.Encrypt(Password, "Acme"), "Acme"));

    [Fact]
    public void A_password_copied_to_another_manager_does_not_decrypt() =>
        Assert.Null(encryption.Decrypt(encryption.Encrypt(Password, "Acme"), "Birch"));

    [Fact]
    public void A_different_secret_does_not_decrypt_a_password() =>
        Assert.Null(new PasswordEncryption("another").Decrypt(encryption.Encrypt(Password, "Acme"), "Acme"));

    [Fact]
    public void The_stored_value_reveals_neither_the_password_nor_that_two_passwords_are_equal()
    {
        var encrypted = encryption.Encrypt(Password, "Acme");

        Assert.NotEqual(encrypted, encryption.Encrypt(Password, "Acme"));
        Assert.Equal(-1, Convert.FromBase64String(encrypted).AsSpan().IndexOf(Encoding.UTF8.GetBytes("horse")));
    }

    [Fact]
    public void Changing_any_byte_makes_decryption_fail()
    {
        var encrypted = Convert.FromBase64String(encryption.Encrypt(Password, "Acme"));

        Assert.All(Enumerable.Range(0, encrypted.Length), position =>
        {
            var changed = encrypted.ToArray();
            changed[position] ^= 1;
            Assert.Null(encryption.Decrypt(Convert.ToBase64String(changed), "Acme"));
        });
    }
}
