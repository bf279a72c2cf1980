// The Scala and Kotlin compilers read a library's API from metadata of their own, not from its class signatures.
import { mkdirSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { expect, test } from "vitest";
import { folder } from "../support/files.ts";
import { has, run } from "../support/tools.ts";
import { build, relocations, shadeProject } from "./project.ts";

/** Compiles `library` in `org.money`, relocates it to `app.money`, and compiles and runs `client` against that. */
function compileAgainstRelocated(compiler: string, runtime: string, files: Record<string, string>, main: string) {
  const [library = "", client = ""] = Object.keys(files);
  const cwd = folder(files);
  const compile = (...args: string[]) => {
    const { status, output } = run(compiler, args, { cwd, env: { JAVA_OPTS: "-Xmx512m -XX:TieredStopAtLevel=1" } });
    expect(status, output).toBe(0);
  };
  compile("-d", "money.jar", library);
  const root = shadeProject({ money: {} }, relocations({ "org.money": "app.money" }), {
    ".repository/example/money/1/money-1.jar": readFileSync(join(cwd, "money.jar")),
  });
  build(root);
  const jar = join(root, "target/app-1.0.jar");
  mkdirSync(join(cwd, "out"));
  compile("-cp", jar, "-d", "out", client);
  return run("java", ["-Xverify:all", "-cp", ["out", jar, runtime].join(delimiter), main], { cwd }).output.trim();
}

const SCALA_LIBRARY = "/usr/share/java/scala-library.jar";
const KOTLIN_LIBRARY = "/usr/share/java/kotlin-stdlib.jar";

test.runIf(has("scalac", SCALA_LIBRARY))("Scala compiles against a relocated library", { timeout: 300_000 }, () => {
  const files = {
    "Money.scala": `package org.money
      case class Coin(value: Int)
      object Purse {
        type Coins = List[Coin]
        implicit class Minting(value: Int) { def coins: Coin = Coin(value) }
        def total(coins: Coins, extra: Coin = Coin(2)): Coin = Coin(coins.map(_.value).sum + extra.value)
      }`,
    "Client.scala": `import app.money._, Purse._
      object Client {
        def main(args: Array[String]): Unit = total(List(10.coins, Coin(30))) match {
          case coin @ Coin(value) => println(coin.getClass.getName + value)
        }
      }`,
  };
  expect(compileAgainstRelocated("scalac", SCALA_LIBRARY, files, "Client")).toBe("app.money.Coin42");
});

test.runIf(has("kotlinc", KOTLIN_LIBRARY))("Kotlin compiles against a relocated library", { timeout: 300_000 }, () => {
  const files = {
    "Money.kt": `package org.money
      data class Coin(val value: Int) { class Mint { fun strike() = Coin(30) } }
      typealias Coins = List<Coin>
      val Int.coins get() = Coin(this)
      inline fun Coins.total(extra: () -> Coin) = Coin(sumBy { it.value } + extra().value)`,
    "Client.kt": `import app.money.*
      fun main() {
        val coins: Coins = listOf(10.coins, Coin.Mint().strike())
        val total = coins.total { Coin(1).copy(value = 2) }
        println(total.javaClass.name + total.value)
      }`,
  };
  expect(compileAgainstRelocated("kotlinc", KOTLIN_LIBRARY, files, "ClientKt")).toBe("app.money.Coin42");
});
